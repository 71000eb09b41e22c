"""Monte Carlo scaling of the Brown-Harding model (figures 1 to 3)."""
