"""Eigenvalues and eigenvectors of a panel."""
