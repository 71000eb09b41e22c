"""From a table to one column for each asset, and from many files to one table."""
