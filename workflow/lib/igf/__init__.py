"""How many factors are in these returns? Rows are observations and columns are assets.

Names are imported on first use, so that the command line's help and the pipeline's jobs start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from igf.api.calibration import Calibration, calibrate_tau
    from igf.api.counting import compare, count_factors
    from igf.api.covariance import FactorCovariance
    from igf.api.explain import explain
    from igf.api.hidden import HiddenFactors, hidden_factors
    from igf.api.prices import log_returns, read_prices
    from igf.api.result import FactorCount
    from igf.api.rolling import rolling
    from igf.api.skfolio_adapter import SkfolioCovariance as SkfolioCovariance
    from igf.api.transformer import FactorTransformer
    from igf.explaining.explanation import Explanation
    from igf.risk.book import Risk
    from igf.spectral.spectrum import Spectrum
    from igf.synthetic.example import example_market
    from igf.synthetic.model import BrownHarding

from igf.errors import (
    CleaningWarning,
    DataError,
    FitWarning,
    IgfError,
    IgfWarning,
    KMaxWarning,
    OptionError,
    PersistenceWarning,
    SmallPanelWarning,
)
from igf.moved import forward_old_names

forward_old_names()

__version__ = "0.1.0"

_HOMES = {
    "BrownHarding": "synthetic.model",
    "Calibration": "api.calibration",
    "Explanation": "explaining.explanation",
    "FactorCount": "api.result",
    "FactorCovariance": "api.covariance",
    "FactorTransformer": "api.transformer",
    "HiddenFactors": "api.hidden",
    "Risk": "risk.book",
    "SkfolioCovariance": "api.skfolio_adapter",  # not in __all__, since it needs skfolio
    "Spectrum": "spectral.spectrum",
    "calibrate_tau": "api.calibration",
    "compare": "api.counting",
    "count_factors": "api.counting",
    "example_market": "synthetic.example",
    "explain": "api.explain",
    "hidden_factors": "api.hidden",
    "log_returns": "api.prices",
    "read_prices": "api.prices",
    "rolling": "api.rolling",
}
__all__ = [
    "BrownHarding",
    "Calibration",
    "CleaningWarning",
    "DataError",
    "Explanation",
    "FactorCount",
    "FactorCovariance",
    "FactorTransformer",
    "FitWarning",
    "HiddenFactors",
    "IgfError",
    "IgfWarning",
    "KMaxWarning",
    "OptionError",
    "PersistenceWarning",
    "Risk",
    "SmallPanelWarning",
    "Spectrum",
    "calibrate_tau",
    "compare",
    "count_factors",
    "example_market",
    "explain",
    "hidden_factors",
    "log_returns",
    "read_prices",
    "rolling",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'igf' has no attribute {name!r}")
    return getattr(import_module(f"igf.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
