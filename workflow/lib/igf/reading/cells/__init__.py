"""What a cell or a column is: a number, a date or a word."""
