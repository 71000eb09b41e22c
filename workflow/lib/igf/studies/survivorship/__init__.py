"""The count against who was in the index

Our reconstruction of the paper's panel holds the index's members of 2022, back to 2005. (a) The IGF count of each
window on that panel, and on its firms that were members at the time. (b) The members' mean count beside that of
placebos, which are as many firms, drawn at random and kept through the windows. (c) The difference at other τ.
"""
