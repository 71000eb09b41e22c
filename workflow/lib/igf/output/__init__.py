"""Files, tables and progress bars."""
