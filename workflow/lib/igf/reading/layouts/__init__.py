"""From a table to one column for each asset."""
