"""Panels with a known number of global factors, on which the studies try the estimators. `catalogue` names them."""
