"""The snapshot's downloader, on synthetic files in both vendors' layouts."""

import hashlib
import re
from types import SimpleNamespace

import pytest

from fake_yahoo import closed_port
from igf.errors import DataError, DownloadError, FormatError, NoNetworkError, RateLimitError
from igf.paper.data import acquire
from igf.sources import fetch, snapshot
from igf.sources.snapshot import Pinned, obtain, snapshot_prices

YAHOO = "Date,Open,Close,Adj Close\n2020-01-02,1,{0},5\n2020-01-03,1,{0},6\n2020-01-06,1,{0},7\n"
TIINGO = "symbol,date,close,adjClose,splitFactor\n" + "".join(
    f"T,2020-01-0{day} 00:00:00+00:00,{close},{day},{split}\n"
    for day, close, split in ((2, 60, 1), (3, 30, 2), (6, 11, 3))
)


@pytest.fixture
def files(file_server, monkeypatch):
    monkeypatch.setattr(fetch, "_BACKOFF", 0)
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda seconds: None))
    (file_server.folder / "owner/name/commit").mkdir(parents=True)
    pinned = []
    for symbol, text in {"A": YAHOO.format(8), "B": YAHOO.format(9), "T": TIINGO}.items():
        address = f"owner/name/commit/{symbol}.csv"
        (file_server.folder / address).write_bytes(text.encode())
        pinned.append(Pinned(symbol, address, hashlib.sha256(text.encode()).hexdigest()))
    return pinned


@pytest.mark.parametrize("place", ["url", "folder"])
def test_both_closes_come_from_an_address_or_a_folder(files, file_server, tmp_path, place):
    obtain(files, str(getattr(file_server, place)), tmp_path)
    adjusted, plain = (snapshot_prices(files, tmp_path, "2020-01-01", "2020-01-03", adjusted=a) for a in (True, False))
    assert adjusted.to_dict("list") == {"A": [5, 6], "B": [5, 6], "T": [2, 3]}
    assert plain.to_dict("list") == {"A": [8, 8], "B": [9, 9], "T": [10, 10]}


def test_a_changed_file_stops_the_run_and_is_not_kept(files, file_server, tmp_path):
    (file_server.folder / files[0].address).write_text(YAHOO.format(1))
    with pytest.raises(DataError, match=r"commit/A\.csv does not have the pinned SHA-256"):
        obtain(files, file_server.url, tmp_path)
    assert not files[0].path(tmp_path).exists() and file_server.asked.count("A.csv") == 3


@pytest.mark.parametrize("fault", ["a sign-in page", 503, "a SOCKS proxy", "a wrong bundle"])
@pytest.mark.parametrize("place", [0, -1])
def test_whatever_stops_the_snapshot_auto_goes_on(fault, place, files, file_server, tmp_path, monkeypatch):
    monkeypatch.setattr(acquire, "sp500_files", lambda: files)
    url, words = file_server.url, "status 503"
    if fault == 503:
        file_server.faults[f"{files[place].symbol}.csv"] = 503
    elif fault == "a sign-in page":
        (file_server.folder / files[place].address).write_text("<html>Welcome</html>")
        words = "SHA-256"
    elif fault == "a SOCKS proxy":
        for name, value in (("no_proxy", ""), ("NO_PROXY", ""), ("http_proxy", f"socks5://127.0.0.1:{closed_port()}")):
            monkeypatch.setenv(name, value)
        words = "SOCKS|No network"  # the second if the support for them is installed
    else:
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "absent.pem"))
        url, words = url.replace("http", "https"), "certificate bundle"
    settings = {"prices": "auto", "constituents": "download", "snapshot": {"mirror": url}}
    manifest = acquire.acquire(settings, str(tmp_path / "cache"))
    assert manifest["kind"] == "archive" and re.search(words, manifest["no_snapshot"])


@pytest.mark.parametrize(("fault", "attempts"), [(404, 1), ("cut", 3), (429, 5), (503, 5)])
def test_a_failure_names_the_file_and_the_next_run_resumes(files, file_server, tmp_path, fault, attempts):
    file_server.faults["T.csv"] = fault
    with pytest.raises(DownloadError, match=r"stopped at owner/name/commit/T\.csv"):
        obtain(files, file_server.url, tmp_path)
    assert file_server.asked.count("T.csv") == attempts and not files[2].path(tmp_path).exists()
    file_server.faults.clear()
    file_server.asked.clear()
    obtain(files, file_server.url, tmp_path)
    assert file_server.asked == ["T.csv"]


@pytest.fixture
def many(file_server):
    pinned = [Pinned(f"S{k}", f"S{k}.csv", hashlib.sha256(str(k).encode()).hexdigest()) for k in range(100)]
    for k, file in enumerate(pinned):
        (file_server.folder / file.address).write_text(str(k))
    return pinned


def test_a_long_limit_stops_every_worker_and_nothing_is_fetched_twice(many, file_server, tmp_path):
    file_server.allowed, file_server.retry_after = 60, 3600
    with pytest.raises(RateLimitError, match="wait 3600 s"):
        obtain(many, file_server.url, tmp_path)
    assert len(file_server.asked) <= 64 and len(file_server.clients) <= 4
    file_server.allowed = 1000
    obtain(many, file_server.url, tmp_path)
    assert sorted(file_server.served) == sorted(file.address for file in many)


def test_a_short_limit_is_waited_out_by_every_worker(many, file_server, tmp_path):
    file_server.allowed, file_server.retry_after = 60, 1
    obtain(many, file_server.url, tmp_path)
    assert len(file_server.served) == 100 and 100 < len(file_server.asked) <= 104


@pytest.mark.parametrize(("allowed", "n_files"), [(1, 1), (60, 100)], ids=["at the first file", "half way"])
def test_a_limit_that_names_no_wait_is_waited_out(many, file_server, tmp_path, monkeypatch, allowed, n_files):
    monkeypatch.setattr(fetch, "_BACKOFF", 0.05)
    file_server.allowed, file_server.retry_after, file_server.names_the_wait = allowed, 0.3, False
    file_server.served.append("to someone else")
    wanted = many[:n_files]
    obtain(wanted, file_server.url, tmp_path)
    assert all(file.is_in(tmp_path) for file in wanted) and len(file_server.asked) > len(wanted) + 2


def test_a_damaged_cache_is_noticed_and_mended(files, file_server, tmp_path):
    obtain(files, file_server.url, tmp_path)
    files[1].path(tmp_path).write_text("")
    with pytest.raises(FormatError, match=r"B\.csv"):
        snapshot_prices(files, tmp_path, "2020", "2021", adjusted=True)
    obtain(files, file_server.url, tmp_path)
    assert files[1].is_in(tmp_path)


def test_a_mirror_that_is_out_of_reach_is_called_no_network(files, tmp_path):
    with pytest.raises(NoNetworkError, match=r"No network.*resume"):
        obtain(files, f"http://127.0.0.1:{closed_port()}", tmp_path)


def test_a_rate_limit_and_a_failed_handshake_are_not_called_no_network(files, file_server, tmp_path):
    file_server.faults["A.csv"] = 429
    with pytest.raises(RateLimitError):
        obtain(files, file_server.url, tmp_path)
    with pytest.raises(DownloadError, match=r"secure connection.*certificate"):
        obtain(files, file_server.url.replace("http", "https"), tmp_path)


def test_the_pinned_facts_are_those_of_the_real_files(real_data):
    assert (real_data / "snapshot/manifest.csv").read_text().split() == snapshot.MANIFEST.read_text().split()
    assert (
        hashlib.sha256((real_data / "other/ftse100_adjclose.csv.gz").read_bytes()).hexdigest() == snapshot.FTSE.sha256
    )
