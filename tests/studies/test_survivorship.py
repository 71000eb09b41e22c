"""The survivorship study, on synthetic returns with planted memberships."""

import hashlib

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fake_yahoo import closed_port
from igf.sources import members
from igf.sources.members import members_on, read_members
from igf.sources.snapshot import Pinned, obtain
from igf.studies.survivorship import panels
from igf.studies.survivorship.effects import NUMBER, STEPS, TOTAL, effects, mean_with_interval
from igf.studies.survivorship.figure import draw
from igf.studies.survivorship.findings import findings, survivorship_study

DAYS = pd.bdate_range("2015-01-01", periods=301)
SETTINGS = {"seed": 0, "windows": {"length": 100, "step": 50}}
STAYERS = [f"S{k}" for k in range(30)]


def spells_of(*rows):
    table = pd.DataFrame(rows, columns=["ticker", "start_date", "end_date"])
    return table.astype({"start_date": "datetime64[ns]", "end_date": "datetime64[ns]"})


@pytest.fixture
def market():
    """LATE joins on day 120 and LEFT leaves on day 160. Only the other source has GONE, delisted on day 170."""
    rng = np.random.default_rng(0)
    names = [*STAYERS, "LATE", "LEFT", "GONE"]
    returns = pd.DataFrame(0.01 * (rng.normal(size=(301, 33)) + rng.normal(size=(301, 1))), DAYS, names)
    closes = np.exp(returns.cumsum())
    closes.loc[: DAYS[119], "LATE"] = closes.loc[DAYS[160] :, "LEFT"] = closes.loc[DAYS[170] :, "GONE"] = np.nan
    spells = spells_of(
        *[(name, "2000-01-03", None) for name in STAYERS],
        ("LATE", DAYS[120], None),
        ("LEFT", "2000-01-03", DAYS[160]),
        ("GONE", "2000-01-03", DAYS[170]),
    )
    return returns.iloc[1:].drop(columns="GONE"), spells, closes


def chosen(window, spells, closes):
    return dict(panels.panels_of(window, spells, closes, np.random.default_rng(0)))


@pytest.mark.parametrize(
    ("first", "then", "before", "delisted"),
    [
        (0, {"LEFT"}, {"LEFT"}, {"LEFT", "GONE"}),
        (50, {"LATE", "LEFT"}, {"LEFT"}, {"LEFT", "GONE"}),
        (100, {"LATE"}, {"LEFT"}, set()),
        (200, {"LATE"}, {"LATE"}, {"LATE"}),
    ],
)
def test_each_panel_has_the_members_of_its_day(market, first, then, before, delisted):
    returns, spells, closes = market
    found = chosen(returns.iloc[first : first + 100], spells, closes)
    others = {name: set(panel.columns) - set(STAYERS) for name, panel in found.items()}
    assert (others["members_then"], others["members_before"], others["with_delisted"]) == (then, before, delisted)
    assert others["shared"] == others["shared_other_vendor"] == delisted - {"GONE"}
    for name in ("members_then", "members_before", "shared"):
        assert found[f"{name}_control"].shape == found[name].shape
    assert found["with_delisted_control"].shape == found["shared"].shape


@pytest.mark.parametrize("first", [0, 50, 60, 100])
def test_no_window_uses_what_came_after_its_last_day(market, first):
    returns, spells, closes = market
    window = returns.iloc[first : first + 100]
    today = window.index[-1]
    closes.loc[today, "S0"] = np.nan  # a gap that interpolation could fill from tomorrow
    known = spells[spells["start_date"] <= today].assign(end_date=spells["end_date"].where(spells["end_date"] <= today))
    with_hindsight, without = chosen(window, spells, closes), chosen(window, known, closes.loc[:today])
    assert with_hindsight.keys() == without.keys()
    for name, panel in without.items():
        pd.testing.assert_frame_equal(panel, with_hindsight[name])


def test_a_firm_is_a_member_under_its_former_symbol_and_in_either_spelling():
    spells = spells_of(("UTX", "1996-01-02", "2020-04-03"), ("RTX", "2020-04-03", None), ("BF.B", "1996-01-02", None))
    symbols = pd.Index(["RTX", "BF-B", "TSLA"])
    assert members_on(pd.Timestamp("2010-01-04"), spells, symbols).tolist() == ["RTX", "BF-B"]


def test_firms_are_matched_by_their_returns_and_not_by_their_symbols(market):
    returns = market[0]
    other = returns[["S1", "S2"]].set_axis(["S0", "OLD"], axis=1)
    assert [found.tolist() for found in panels.same_firms(returns, other)] == [["S1", "S2"], ["S0", "OLD"]]


def test_the_causes_add_up_and_the_findings_follow_the_table(market):
    study = survivorship_study(panels.panel_spectra(*market, SETTINGS, 9), {"k_max": 8}, "synthetic")
    table = study.table
    assert table["window_end"].tolist() == [f"{day:%Y-%m-%d}" for day in DAYS[100::50]]
    assert table["p_members_then"].tolist() == [31, 32, 31, 31, 31] and (table["paper"] == 1).all()
    moved = table.assign(
        paper=4, shared_control=3.5, shared=2, shared_other_vendor=1, with_delisted_control=1, with_delisted=1
    )
    change = effects(moved)["change"]
    assert change[[*STEPS, NUMBER, TOTAL]].tolist() == [-1.5, -1, 0, -0.5, -3]
    assert "a change of -3.00" in findings(moved)[1] and len(draw(moved).axes) == 2


def test_the_interval_has_the_standard_error_of_statsmodels_and_covers_overlapping_means():
    rng = np.random.default_rng(0)
    series = [np.convolve(rng.normal(size=200), np.ones(16), "valid") for _ in range(400)]
    mean, _, high, _ = mean_with_interval(series[0], 16)
    peer = sm.OLS(series[0], np.ones(185)).fit(cov_type="HAC", cov_kwds={"maxlags": 15, "use_correction": False})
    assert (high - mean) / peer.bse[0] == pytest.approx(2.22, abs=0.01)
    covered = np.mean([low < 0 < high for _, low, high, _ in (mean_with_interval(values, 16) for values in series)])
    assert 0.87 < covered < 0.97


def test_the_files_come_through_the_mirror_or_the_study_says_why_not(file_server, tmp_path, monkeypatch):
    texts = {"membership": "ticker,start_date,end_date\nNA,1996-01-02,\n", "NA": "date,close\n2015-01-02,3\n"}
    files = [Pinned(name, name, hashlib.sha256(text.encode()).hexdigest()) for name, text in texts.items()]
    for name, text in texts.items():
        (file_server.folder / name).write_text(text)
    monkeypatch.setattr(panels, "member_files", lambda: files)
    source = {"kind": "snapshot", "sp500": True}
    assert "--forcerun members" in panels.fetch_members(source, f"http://127.0.0.1:{closed_port()}", tmp_path)
    assert "S&P 500" in panels.fetch_members(source | {"sp500": False}, file_server.url, tmp_path)
    assert "raw prices" in panels.fetch_members(source | {"kind": "archive"}, file_server.url, tmp_path)
    assert not file_server.asked and panels.fetch_members(source, file_server.url, tmp_path) == ""
    obtain(files, "nowhere", tmp_path)  # all in the cache
    spells, closes = read_members(files, tmp_path)
    assert members_on(closes.index[0], spells, closes.columns).tolist() == ["NA"]


def test_the_pinned_facts_are_those_of_the_real_files(real_data):
    theirs = (real_data / "snapshot/members_manifest.csv").read_text().split()
    assert members.MANIFEST.read_text().split()[1:] == theirs[1:]
