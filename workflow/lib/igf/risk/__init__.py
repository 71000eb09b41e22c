"""The risk model, from robust-igf's fit: a covariance, its forecast, and its factor form."""
