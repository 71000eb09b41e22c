"""The snapshot: the price files of the reference run, which others have published at fixed commits on GitHub.

snapshot.csv gives each one's address, size and hash. No price is kept in this project.
"""

import csv
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from igf.errors import DownloadError, FormatError
from igf.output.files import StrPath, sha256
from igf.output.progress import tell, tracked
from igf.sources.fetch import Mirror
from igf.sources.git import check_out

MANIFEST = Path(__file__).with_suffix(".csv")
_CURE = "Give another source with snapshot.mirror, such as https://raw.githubusercontent.com, or use prices=archive."
_AT_ONCE = 4


@dataclass(frozen=True)
class Pinned:
    symbol: str
    #: As repository/commit/path.
    address: str
    sha256: str

    def path(self, cache: StrPath) -> Path:
        return Path(cache, "snapshot", self.address)

    def is_in(self, cache: StrPath) -> bool:
        return self.path(cache).is_file() and sha256(self.path(cache)) == self.sha256


FTSE = Pinned(
    "FTSE 100",
    "skfolio/skfolio-datasets/0d1874e1d97ba3d50e6c29a42797bfd0888dbba2/datasets/ftse100_dataset.csv.gz",
    "c3110775a28fbd5aaee3eda694cff8f5a844a6e7558d8911e70f21ab75e8282e",
)


def sp500_files() -> list[Pinned]:
    return pinned_in(MANIFEST)


def pinned_in(manifest: Path) -> list[Pinned]:
    with manifest.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return [
        Pinned(row["symbol"], "/".join([row["repository"], row["commit"], row["path"]]), row["sha256"]) for row in rows
    ]


def obtain(files: list[Pinned], mirror: str | None, cache: StrPath) -> None:
    """Put in the cache each file that it lacks: from `mirror`, which is an address or a folder, or else by git."""
    wanted = [file for file in files if not file.is_in(cache)]
    if mirror:
        _copy(wanted, Mirror(mirror), cache)
        return
    by_commit: dict[tuple[str, str], dict[str, Pinned]] = {}
    for file in wanted:
        owner, name, commit, path = file.address.split("/", 3)
        by_commit.setdefault((f"{owner}/{name}", commit), {})[path] = file
    for (repository, commit), by_path in by_commit.items():
        tell(f"Fetching {len(by_path)} file(s) of {repository} from GitHub")
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            try:
                check_out(repository, commit, list(by_path), Path(folder, repository, commit))
            except DownloadError as error:
                raise DownloadError(error.cause, _CURE) from error
            _copy(list(by_path.values()), Mirror(folder), cache)


def _copy(wanted: list[Pinned], source: Mirror, cache: StrPath) -> None:
    has_failed = threading.Event()

    def get(file: Pinned) -> None:
        if has_failed.is_set():  # a server that refuses one thread is not asked by the others
            return
        cure = f"The snapshot stopped at {file.address}. Run again to resume from there. {_CURE}"
        try:
            source.fetch(file.address, file.sha256, file.path(cache), cure)
        except DownloadError:
            has_failed.set()
            raise

    pool = ThreadPoolExecutor(_AT_ONCE)
    try:
        done = pool.map(get, wanted)
        for _ in tracked(done, "Snapshot", True, len(wanted)):
            pass
    finally:
        pool.shutdown(cancel_futures=True)


def snapshot_prices(files: list[Pinned], cache: StrPath, start: str, end: str, *, adjusted: bool) -> pd.DataFrame:
    """The wide table from `start` to `end` inclusive. A plain close allows for splits, but not for dividends."""
    columns = {}
    for file in files:
        if not file.is_in(cache):
            raise FormatError(f"{file.path(cache)} is gone or has changed. Add --forcerun download to fetch it again.")
        columns[file.symbol] = _closes(file.path(cache), adjusted).loc[start:end]
    return pd.DataFrame(columns).sort_index()


def _closes(path: Path, adjusted: bool) -> pd.Series:
    wanted = {"Date", "Close", "Adj Close", "date", "close", "adjClose", "splitFactor"}
    table = pd.read_csv(path, usecols=lambda name: name in wanted)
    if "Date" in table:
        days = table["Date"]
        closes = table["Adj Close" if adjusted else "Close"]
    else:  # Tiingo's close is as traded, where Yahoo's allows for splits
        later_splits = table["splitFactor"][::-1].cumprod()[::-1] / table["splitFactor"]
        days = table["date"].str[:10]
        closes = table["adjClose"] if adjusted else table["close"] / later_splits
    return closes.set_axis(pd.to_datetime(days, format="%Y-%m-%d").rename("Date"))
