"""Forecasts of risk

Each covariance is estimated from up to 750 days of up to 150 assets, and judged on the next 21 days. Left: the
volatility of its minimum-variance portfolio. Middle: how badly it forecast single assets' variances (QLIKE). Both are
set against the better of two DCC-NL. Right: that portfolio's realised over predicted volatility.
"""
