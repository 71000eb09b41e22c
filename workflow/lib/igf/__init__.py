"""How many factors are in these returns? Rows are observations and columns are assets.

The public names are listed in __init__.pyi. Each is imported on first use, so that the command line's help and the
pipeline's jobs start quickly.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, _, __all__ = lazy_loader.attach_stub(__name__, __file__)
__all__.remove("SkfolioCovariance")  # it needs skfolio, without which `from igf import *` and help(igf) must work


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
