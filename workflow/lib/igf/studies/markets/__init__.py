"""Global and local factors through time

Our count of global factors, with its range, beside the paper's count in each moving window; and our count of local
factors.
"""
