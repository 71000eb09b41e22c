"""Estimators of the number of factors. Each is one file, with one entry in `registry`."""
