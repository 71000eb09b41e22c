"""The steps of robust-igf, one a module. `estimators/robust_igf.py` puts them in order."""
