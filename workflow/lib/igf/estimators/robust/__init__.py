"""The steps of robust-igf, one a module. `estimators/robust_igf.py` puts them in order."""

import sys

from igf.estimators import factor_model

# Where pickles of earlier releases look for `Fit` and `Reaches`.
sys.modules[f"{__name__}.fit"] = sys.modules[f"{__name__}.sorting"] = factor_model
