"""Reading, downloading and cleaning prices."""
