"""Spectra, the laws of random matrices, whitening and the paper's model. Nothing here reads, writes or prints."""
