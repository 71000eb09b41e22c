"""The risk model: a covariance that is continuous in the returns, its forecast, and its factor form."""
