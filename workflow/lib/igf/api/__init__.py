"""The public functions: validation at the door, names and dates kept, and warnings."""
