"""What the pipeline needs around the science: settings, logs and sources."""
