"""What the factors are: their assets and names, as text, a plot and a page."""
