"""The real yfinance against a local fake."""

import re
from functools import partial

import numpy as np
import pandas as pd
import pytest
from curl_cffi.requests import Session

import fake_yahoo
import igf
from igf.cli.main import main
from igf.errors import (
    FormatError,
    NoNetworkError,
    RateLimitError,
    ServerError,
    TruncatedHistoryError,
)
from igf.sources import constituents
from igf.sources.cache import PriceCache
from igf.sources.download import Cures, Pace, download
from igf.sources.snapshot import sp500_files
from igf.sources.yahoo import Yahoo

PERIOD = ("2021-01-01", "2022-12-31")
SYMBOLS = ["AAA", "BBB", "CCC"]
REAL_REQUEST = Session.request


class Client:
    def __init__(self, folder, monkeypatch):
        self.cache, self.folder, self.monkeypatch, self.waits = (
            PriceCache(folder, *PERIOD),
            folder,
            monkeypatch,
            [],
        )

    def connect(self, port):
        self.monkeypatch.setattr(Session, "request", fake_yahoo.redirected(REAL_REQUEST, port))

    def download(self, symbols=SYMBOLS, sleep=None, accept_short=False, **options):
        yahoo = Yahoo(*PERIOD, self.folder / "state", accept_short=accept_short)
        pace = Pace(pause=0.5, attempts=3, backoff=8, sleep=sleep or self.waits.append)
        cures = Cures("Run again to resume.", "set accept_short", lambda stuck: f"leave out {stuck}")
        return download(symbols, self.cache, yahoo, pace, cures, **options)

    def fates(self):
        return pd.read_csv(self.cache.folder / "manifest.csv")["fate"].tolist()


@pytest.fixture
def client(tmp_path, monkeypatch, yahoo_server):
    client = Client(tmp_path, monkeypatch)
    client.connect(yahoo_server.server_port)
    return client


def test_success_keeps_both_closes_for_the_whole_period(client):
    manifest = client.download()
    adjusted, plain = (client.cache.prices(manifest, adjusted=flag) for flag in (True, False))
    assert (str(adjusted.index[0].date()), str(adjusted.index[-1].date())) == ("2021-01-04", "2022-12-30")
    np.testing.assert_array_equal(adjusted["BBB"], fake_yahoo.adjusted("BBB")[: len(adjusted)])
    np.testing.assert_array_equal(plain["BBB"], fake_yahoo.closes("BBB")[: len(plain)])
    assert client.fates() == ["downloaded"] * 3
    assert client.waits == [0.5] * 3


@pytest.mark.parametrize("fault", ["delisted", "reused", "stub", "empty stub", "typo"])
def test_only_yahoos_own_word_drops_a_stock(client, yahoo_server, fault):
    yahoo_server.faults["BBB"] = fault
    assert list(client.cache.prices(client.download(), adjusted=True)) == ["AAA", "CCC"]
    assert client.fates() == ["downloaded", "delisted", "downloaded"]


def test_renamed_symbols_are_asked_for_newest_first(client, yahoo_server):
    yahoo_server.faults["SKYD"] = "delisted"
    manifest = client.download(["ABC", "PARA", "FISV"])
    assert [record["asked_as"] for record in manifest] == ["COR", "PSKY", "FISV"]
    assert client.fates() == ["renamed", "renamed", "downloaded"]
    assert client.cache.prices(manifest, adjusted=False)["ABC"].iloc[0] == fake_yahoo.closes("COR")[0]


def test_a_rate_limit_backs_off_stops_and_resumes(client, yahoo_server):
    yahoo_server.faults["BBB"] = "rate limit"
    with pytest.raises(RateLimitError, match=r"BBB \(rate limited.*1 of 3 symbols are kept"):
        client.download()
    assert client.waits == [0.5, 0.5, 8, 16]
    assert client.fates() == ["downloaded", "rate limited", "not asked"]

    yahoo_server.faults.clear()
    yahoo_server.asked.clear()
    client.download()
    assert set(yahoo_server.asked) == {"BBB", "CCC"}
    assert client.fates() == ["downloaded"] * 3


@pytest.mark.parametrize("fault", ["html 503", "json 500", "plain 404", "unauthorised", "no adjusted close", "no rows"])
def test_a_server_fault_is_never_a_delisting(client, yahoo_server, fault):
    yahoo_server.faults["BBB"] = fault
    with pytest.raises(ServerError, match=r"To go on without BBB, leave out \['BBB'\]"):
        client.download()
    assert client.fates() == ["downloaded", "server fault", "downloaded"]


@pytest.mark.parametrize("fault", ["html 503", "rate limit", "ends early"])
def test_a_passing_fault_is_retried(client, yahoo_server, fault):
    yahoo_server.faults["BBB"] = fault
    client.download(sleep=lambda seconds: seconds == 8 and yahoo_server.faults.clear())
    assert client.fates() == ["downloaded"] * 3


@pytest.mark.parametrize("fault", ["ends early", "starts late"])
def test_a_truncated_history_is_kept_only_on_request(client, yahoo_server, fault):
    yahoo_server.faults["BBB"] = fault
    with pytest.raises(TruncatedHistoryError, match="accept_short"):
        client.download()
    assert client.fates() == ["downloaded", "truncated", "downloaded"]
    manifest = client.download(accept_short=True)
    assert 0 < manifest[1]["days"] < manifest[0]["days"]


def test_a_late_listing_is_no_truncation(client, yahoo_server):
    yahoo_server.faults["BBB"] = "listed late"
    assert client.cache.prices(client.download(), adjusted=True)["BBB"].isna().sum() == 200


def test_no_network_drops_nothing_and_a_full_cache_needs_none(client):
    client.download(["AAA"])
    client.connect(fake_yahoo.closed_port())
    with pytest.raises(NoNetworkError):
        client.download()
    assert client.fates() == ["downloaded", "no network", "not asked"]
    assert client.download(["AAA"])[0]["fate"] == "downloaded"


def test_a_member_of_the_index_takes_one_request(client, yahoo_server):
    client.download(["MMM", "ABC", "AOS"])
    assert yahoo_server.asked == ["MMM", "COR", "AOS"]


def test_everything_delisted_is_not_believed(client, yahoo_server):
    yahoo_server.faults = dict.fromkeys(SYMBOLS, "delisted")
    with pytest.raises(ServerError, match="too many"):
        client.download()
    assert client.cache.load("AAA") is None


def test_a_damaged_cache_file_is_noticed_and_fetched_again(client):
    manifest = client.download()
    client.cache.path("BBB").write_text("{")
    with pytest.raises(FormatError, match="BBB"):
        client.cache.prices(manifest, adjusted=True)
    assert client.download() == manifest


def test_a_list_of_members_is_read_in_yahoos_spelling(tmp_path):
    (tmp_path / "list.csv").write_text("Symbol,Name,Sector\nBRK.B,B,Financials\n na ,N,Energy\n")
    assert constituents.read_constituents(tmp_path / "list.csv").to_dict() == {"BRK-B": "Financials", "NA": "Energy"}


def test_the_committed_list_has_the_snapshots_symbols_in_eleven_sectors():
    members = constituents.read_constituents(constituents.SP500)
    assert sorted(members.index) == sorted(file.symbol for file in sp500_files())
    assert members.nunique() == 11


def test_another_companys_prices_are_not_taken_for_paramounts(client, yahoo_server):
    yahoo_server.faults = {"SKYD": "delisted", "PSKY": "delisted"}
    assert client.download(["PARA"], as_in_2022=False)[0]["asked_as"] == "PARA"
    yahoo_server.asked.clear()
    client.download(["AAA", "PARA"])
    assert client.fates() == ["downloaded", "delisted"] and "PARA" not in yahoo_server.asked


def test_the_command_writes_what_the_reader_reads_and_resumes(client, yahoo_server, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("igf.cli.download.Pace", partial(Pace, attempts=1))
    (tmp_path / "list.csv").write_text("Name,Ticker\nSome firm,brk.b\nA typo,ZZZ\n")
    command = f"download aaa list.csv -o prices.csv --pause 0 --start {PERIOD[0]} --end {PERIOD[1]}".split()
    yahoo_server.faults = {"BRK-B": "rate limit", "ZZZ": "typo"}
    assert main(command) == 2 and not (tmp_path / "prices.csv").exists()
    assert "again later" in capsys.readouterr().err

    del yahoo_server.faults["BRK-B"]
    yahoo_server.asked.clear()
    assert main(command) == 0 and "AAA" not in yahoo_server.asked
    assert "misspelt, with no prices in the period: ZZZ" in capsys.readouterr().out
    prices = igf.read_prices("prices.csv")
    assert list(prices) == ["AAA", "BRK-B"]
    np.testing.assert_array_equal(prices["AAA"], fake_yahoo.adjusted("AAA")[: len(prices)])


def test_the_command_goes_on_without_a_symbol_that_always_fails(client, yahoo_server, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("igf.cli.download.Pace", partial(Pace, attempts=1))
    options = f"-o prices.csv --pause 0 --start {PERIOD[0]} --end {PERIOD[1]}".split()
    yahoo_server.faults = {"BBB": "json 500"}
    assert main(["download", *SYMBOLS, *options]) == 2
    others = re.search(r"without BBB, give (.*) as the only symbols", capsys.readouterr().err)[1]
    assert main(["download", others, *options]) == 0
    assert list(igf.read_prices("prices.csv")) == ["AAA", "CCC"]


def test_the_command_gets_the_index_under_its_later_symbols(client, tmp_path, monkeypatch, capsys):
    (tmp_path / "members.csv").write_text("Symbol,Sector\nABC,Health\nAAA,Energy\n")
    monkeypatch.setattr("igf.cli.download.SP500", tmp_path / "members.csv")
    monkeypatch.chdir(tmp_path)
    assert main(f"download --sp500 -o p.csv --pause 0 --start {PERIOD[0]} --end {PERIOD[1]}".split()) == 0
    assert "ABC as COR" in capsys.readouterr().out and list(igf.read_prices("p.csv")) == ["ABC", "AAA"]
