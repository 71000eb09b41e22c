"""Making the noise of a panel white: the step that the count and the covariance share."""
