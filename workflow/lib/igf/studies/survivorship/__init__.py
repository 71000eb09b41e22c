"""The count without hindsight

The paper's panel holds the index's members of 2022, back to 2005. Above, the IGF count of each window on that panel,
on its firms that were members at the time, and on another source's members, delisted since or not. Below, what each
difference between the panels does to the mean count, with a 95% interval that allows for overlapping windows.
"""
