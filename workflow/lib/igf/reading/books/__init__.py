"""A book of positions as its broker saved it: which table, which column and unit, and which rows."""
