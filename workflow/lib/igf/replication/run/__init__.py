"""What a run needs around the science: its settings, its logs and its prices."""
