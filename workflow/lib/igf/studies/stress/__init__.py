"""Every estimator under stress

The share of draws in which each method, with its defaults, gives exactly the true number of global factors, with its
mean count in brackets and its time for one panel beside its name.
"""
