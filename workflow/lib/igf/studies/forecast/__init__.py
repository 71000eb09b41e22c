"""Forecasts of risk

Each covariance is estimated from up to 500 days of up to 200 assets, and judged on the next 21 days. Left: how badly it
forecast the variance of the equal-weight portfolio (QLIKE). Middle: the volatility of its minimum-variance portfolio.
Both are set against igf's estimate for the whole window. Right: that portfolio's realised over predicted volatility.
"""
