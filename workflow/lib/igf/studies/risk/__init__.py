"""Risk out of sample

Each covariance is estimated from a window of returns, and its unconstrained minimum-variance portfolio is held for the
next 120 days. Above: the volatility that followed, against that of Ledoit and Wolf's linear shrinkage, with a 95%
interval from resampling the holding periods. Below: realised over predicted volatility, where 1 is right.
The figure has the first four cases, and the table all, with QLIKE and turnover.
"""
