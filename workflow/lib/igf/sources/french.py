"""Daily factors and regional portfolios from Kenneth R. French's data library.

The library revises its files, so french.csv pins copies that others have published at fixed commits.
"""

import csv
import io
import zipfile
from pathlib import Path

import pandas as pd

from igf.errors import DataError, ServerError, some
from igf.output.files import StrPath, write_bytes
from igf.sources.fetch import fetch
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
        if not (folder / name).exists():
            content = fetch(LIBRARY + name, _CURE)
            if not zipfile.is_zipfile(io.BytesIO(content)):
                raise ServerError(f"{LIBRARY}{name} is not a zip file. {_CURE}")
            write_bytes(folder / name, content)
    return folder


def pinned_french(mirror: str, cache: StrPath) -> Path:
    """The folder in `cache` that holds the pinned copies of both files."""
    files = [file for file in pinned_in(MANIFEST) if file.address.endswith(FILES)]
    obtain(files, mirror, cache)
    return files[0].path(cache).parent


def regional_portfolios(mirror: str, cache: StrPath) -> pd.DataFrame:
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
        for name, column in _daily(file, FACTORS).items()
    }
    if lacking := [name for name in FACTORS if name not in columns]:
        raise DataError(
            f"{path} has no daily {some(lacking, 6)}. It needs {' and '.join(FILES)} from French's library."
        )
    return pd.DataFrame(columns)[FACTORS].dropna()


def _daily(file: Path, columns: list[str] | None = None) -> pd.DataFrame:
    """The rows that start with yyyymmdd, under the line before them. The preamble and footer are prose."""
    try:
        if zipfile.is_zipfile(file):
            with zipfile.ZipFile(file) as archive:
                content = archive.read(archive.namelist()[0])
        else:
            content = file.read_bytes()
        rows = [[cell.strip() for cell in row] for row in csv.reader(content.decode("latin-1").splitlines()) if row]
        dated = [i for i, row in enumerate(rows) if len(row[0]) == 8 and row[0].isdigit()]
        if not dated:
            return pd.DataFrame()
        table = pd.DataFrame([rows[i] for i in dated]).set_index(0)
        table = table.set_axis(rows[dated[0] - 1][1:], axis=1)
        table = (table.filter(columns) if columns else table).astype(float)
        table.index = pd.to_datetime(table.index, format="%Y%m%d")
    except (ValueError, IndexError, csv.Error, zipfile.BadZipFile) as error:
        raise DataError(f"{file} is not in the form of French's library ({error}). Download it again.") from error
    return table.mask(table <= -99.99) / 100  # the library writes percent, and -99.99 or -999 for missing
