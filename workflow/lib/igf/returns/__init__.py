"""From a table of prices to a panel of returns."""
