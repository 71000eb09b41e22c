"""From the source of prices to a clean panel of returns."""
