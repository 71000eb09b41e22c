"""Daily factors and regional portfolios from Kenneth R. French's data library.

The library revises its files, so french.csv pins copies that others have published at fixed commits.
"""

import zipfile
from pathlib import Path

import pandas as pd

from igf.errors import DataError, NoTableError, ServerError, some
from igf.output.files import StrPath
from igf.reading.options import ReadOptions
from igf.reading.reader import read
from igf.returns.periods import period_of
from igf.sources.fetch import Mirror
from igf.sources.snapshot import obtain, pinned_in

LIBRARY = "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/"
FILES = ("F-F_Research_Data_5_Factors_2x3_daily_CSV.zip", "F-F_Momentum_Factor_daily_CSV.zip")
FACTORS = ["Mkt-RF", "SMB", "HML", "RMW", "CMA", "Mom"]
MANIFEST = Path(__file__).with_suffix(".csv")
_CURE = "Put the two files in a folder and give it with french=PATH."


def download_french(cache: StrPath) -> Path:
    """The folder in `cache` that holds both files, fetching those that it lacks."""
    folder = Path(cache, "french")
    for name in FILES:
        Mirror(LIBRARY).fetch(name, None, folder / name, _CURE)
        if not zipfile.is_zipfile(folder / name):
            (folder / name).unlink()
            raise ServerError(f"{LIBRARY}{name} is not a zip file. {_CURE}")
    return folder


def pinned_french(mirror: str | None, cache: StrPath) -> Path:
    """The folder in `cache` that holds the pinned copies of both files."""
    files = [file for file in pinned_in(MANIFEST) if file.address.endswith(FILES)]
    obtain(files, mirror, cache)
    return files[0].path(cache).parent


def regional_portfolios(mirror: str | None, cache: StrPath) -> pd.DataFrame:
    """Simple returns of 400 portfolios: in four regions, size by value, investment, profitability and momentum."""
    files = [file for file in pinned_in(MANIFEST) if not file.address.endswith(FILES)]
    obtain(files, mirror, cache)
    return pd.concat([_daily(file.path(cache)).add_prefix(f"{file.symbol}: ") for file in files], axis=1, sort=True)


def read_french(path: StrPath) -> pd.DataFrame:
    """The six factors by date, as fractions, from a folder of the library's files, zipped or not."""
    files = sorted(Path(path).iterdir()) if Path(path).is_dir() else [Path(path)]
    columns = {
        name: column
        for file in files
        if file.suffix.lower() in (".zip", ".csv")
        for name, column in _daily(file).items()
    }
    if lacking := [name for name in FACTORS if name not in columns]:
        raise DataError(
            f"{path} has no daily {some(lacking, 6)}. It needs {' and '.join(FILES)} from French's library."
        )
    return pd.DataFrame(columns)[FACTORS].dropna()


def _daily(file: Path) -> pd.DataFrame:
    """The file's daily returns as fractions. Empty if it has none, as the library's monthly files do."""
    try:
        percent = read(file, ReadOptions(returns=True)).table
    except NoTableError:
        return pd.DataFrame()
    is_daily = isinstance(percent.index, pd.DatetimeIndex) and period_of(percent.index) == "D"
    return percent / 100 if is_daily else pd.DataFrame()
