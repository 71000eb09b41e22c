"""Where the table is among the rows: its header, its start and its end."""
