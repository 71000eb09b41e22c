"""What one source does its own way."""
