"""The panel of returns on disk, between the cleaning rule and the rules that use it."""

import pandas as pd

from igf.errors import FormatError
from igf.output.files import replacing

FORMAT_VERSION = 1


def save_returns(path: str, returns: pd.DataFrame) -> None:
    stamped = returns.copy()
    stamped.attrs = {"format_version": FORMAT_VERSION}
    with replacing(path) as temporary:
        stamped.to_parquet(temporary)


def load_returns(path: str) -> pd.DataFrame:
    """The panel; empty when the run has no raw prices."""
    returns = pd.read_parquet(path)
    if returns.attrs.pop("format_version", None) != FORMAT_VERSION:
        raise FormatError(f"{path} is in a format this release does not know; delete it and rerun.")
    return returns
