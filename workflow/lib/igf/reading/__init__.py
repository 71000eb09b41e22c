"""Reading a table of prices, in stages: `containers`, `table`, `layouts`. `cells` and `vendors` serve them all."""
