"""Files, tables, progress bars, and the style of plots."""
