"""The survivorship study, on synthetic returns with planted memberships."""

import hashlib

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fake_yahoo import closed_port
from igf.core.spectrum import decompose
from igf.estimators.igf import igf
from igf.sources import members
from igf.sources.members import members_on, read_members
from igf.sources.snapshot import Pinned, obtain
from igf.studies import membership
from igf.studies.survivorship import (
    ANY_FIRMS,
    SAME_SECTORS,
    draw,
    effect,
    false_alarms,
    findings,
    placebo_means,
    survivorship_study,
)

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


def all_panels(window, spells, closes):
    orders = membership.random_orders(pd.Index([*STAYERS, "LATE", "LEFT", "GONE"]), np.random.default_rng(0))
    sectors = pd.Series(np.arange(window.shape[1]) % 3, window.columns).astype(str)
    return list(membership.panels_of(window, spells, closes, sectors, orders))


def chosen(window, spells, closes):
    return dict(all_panels(window, spells, closes))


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
    assert found["placebo_1"].shape == found["sector_placebo_1"].shape == found["members_then"].shape
    for name in ("members_before", "shared"):
        assert found[f"{name}_control"].shape == found[name].shape
    assert found["with_delisted_control"].shape == found["shared"].shape


@pytest.mark.sweep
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
    assert [found.tolist() for found in membership.same_firms(returns, other)] == [["S1", "S2"], ["S0", "OLD"]]


def test_each_control_has_the_prices_of_the_panel_that_it_controls(market):
    returns, spells, closes = market
    found = all_panels(returns.iloc[:100], spells, closes**2)  # the other vendor's returns are twice ours
    scales = {name: round((panel / returns).stack().dropna().median(), 6) for name, panel in found}
    theirs = {name for name, scale in scales.items() if scale == 2}
    assert theirs == {"shared_other_vendor", "with_delisted", "with_delisted_control"}
    assert set(scales.values()) == {1, 2}
    draws = [frozenset(panel) for name, panel in found if name == "with_delisted_control"]
    assert len(draws) == membership.N_DRAWS and len(set(draws)) > 1


def test_a_sitting_member_whose_file_starts_late_is_mended_from_our_prices(market):
    returns, spells, closes = market
    closes.loc[: DAYS[60], "S7"] = np.nan
    found = chosen(returns.iloc[:100], spells, closes)
    pd.testing.assert_series_equal(found["with_delisted"]["S7"], returns["S7"].iloc[:100], check_freq=False)
    assert "S7" in found["shared"] and "LATE" not in found["with_delisted"]


def test_placebos_are_random_keep_their_firms_and_can_keep_the_mix_of_sectors():
    firms = pd.Index([f"F{k}" for k in range(200)])
    sectors, no_sectors = pd.Series(np.repeat(list("abcd"), 50), firms), pd.Series("", firms)
    orders = membership.random_orders(firms, np.random.default_rng(0))
    drawn = [membership.placebo(firms[:80], no_sectors, order) for order in orders]
    times = pd.Series(np.concatenate(drawn)).value_counts().reindex(firms, fill_value=0)
    # Each firm's number of draws is binomial, from 40 trials at 0.4.
    assert times[:80].mean() == pytest.approx(16, abs=1) and times.std() == pytest.approx(np.sqrt(9.6), rel=0.2)
    for earlier, order in zip(drawn, orders, strict=True):
        assert set(earlier) < set(membership.placebo(firms[:90], no_sectors, order))
        assert sectors[membership.placebo(firms[:80], sectors, order)].value_counts().to_dict() == {"a": 50, "b": 30}


FIRMS = pd.Index([f"F{k}" for k in range(80)])


def studied(n_moved, members, sectors, seed=0):
    """A synthetic market with a second factor that moves its first `n_moved` firms, and the study of `members`."""
    rng = np.random.default_rng(seed)
    loadings = np.where(np.arange(80) < n_moved, rng.choice([-1, 1], 80), 0)
    values = rng.normal(size=(300, 80)) + rng.normal(size=(300, 1)) + rng.normal(size=(300, 1)) * loadings
    returns = pd.DataFrame(0.01 * values, DAYS[1:], FIRMS)
    spells = spells_of(*[(name, "2000-01-03", None) for name in members])
    spectra = membership.panel_spectra(returns, spells, pd.DataFrame(index=DAYS[:0]), sectors, SETTINGS, 3)
    return returns, survivorship_study(spectra, {"k_max": 2, "tau": 0.3}, [0.1, 0.9], "synthetic")


def test_a_planted_effect_is_found_and_is_put_down_to_the_sectors_that_cause_it():
    sectors = dict(zip(FIRMS, np.repeat(["moved", "others"], 40), strict=True))
    table = studied(40, FIRMS[40:], sectors)[1].table
    mean = table["members_then"].mean()
    found = effect(mean, placebo_means(table, ANY_FIRMS))
    assert found.leaves_out_zero and found.change == pytest.approx(-1, abs=0.2)
    assert effect(mean, placebo_means(table, SAME_SECTORS)).change == 0
    assert table["effect_at_tau_0.3"].mean() == pytest.approx(found.change)
    assert table["effect_at_tau_0.9"].abs().mean() < 0.5


def test_members_drawn_at_random_leave_out_zero_about_once_in_twenty():
    """The second factor's spread is near τ, so a panel's count depends on its firms, and does so in every window."""
    returns, study = studied(28, FIRMS[::2], {})
    placebos, rng = placebo_means(study.table, ANY_FIRMS), np.random.default_rng(1)
    assert placebos.std() > 0.2 and "needs them" in study.skipped[0]

    def mean_count(firms):
        windows = (returns[firms].to_numpy()[first : first + 100] for first in range(0, 201, 50))
        return np.mean([igf(decompose(window, n_vectors=2), k_max=2).n_factors for window in windows])

    alarms = [effect(mean_count(rng.choice(FIRMS, 40, replace=False)), placebos).leaves_out_zero for _ in range(200)]
    assert np.mean(alarms) <= 0.1


def test_the_interval_is_statsmodels_prediction_interval_and_has_its_stated_rate():
    rng = np.random.default_rng(0)
    placebos = rng.normal(7, 0.2, 40)
    peer = sm.OLS(placebos, np.ones(40)).fit().get_prediction([1]).conf_int(obs=True)[0]
    assert effect(6.2, placebos)[1:] == pytest.approx(6.2 - peer[::-1])
    assert np.mean([false_alarms(rng.normal(size=40)) / 40 for _ in range(50)]) == pytest.approx(0.05, abs=0.015)


def test_the_findings_and_the_figure_follow_the_table(market):
    spectra = membership.panel_spectra(*market, {}, SETTINGS, 9)
    table = survivorship_study(spectra, {"k_max": 8, "tau": 0.3}, [0.2], "synthetic").table
    assert table["window_end"].tolist() == [f"{day:%Y-%m-%d}" for day in DAYS[100::50]]
    assert table["p_members_then"].tolist() == [31, 32, 31, 31, 31] and (table["paper"] == 1).all()
    assert "5 windows" in findings(table)[-1] and "only 3.0 separate ones" in findings(table)[-1]  # 300 days, by 100
    table[table.filter(regex="^placebo").columns] = 1
    moved = table.assign(members_then=3, placebo_1=41, with_delisted=2, **{"effect_at_tau_0.2": -0.5})
    said = " ".join(findings(moved))
    for words in ("have 3.00 and 3.", "by +1.00 (-11.95 to +13.95)", "differs by -1.00, and 1 of", "-0.50 at 0.2"):
        assert words in said
    dots, members_line = draw(moved).axes[1].lines
    assert sorted(dots.get_xdata()) == [1] * 39 + [41] and members_line.get_xdata()[0] == 3


def test_the_files_come_through_the_mirror_or_the_study_says_why_not(file_server, tmp_path, monkeypatch):
    texts = {"membership": "ticker,start_date,end_date\nNA,1996-01-02,\n", "NA": "date,close\n2015-01-02,3\n"}
    files = [Pinned(name, name, hashlib.sha256(text.encode()).hexdigest()) for name, text in texts.items()]
    for name, text in texts.items():
        (file_server.folder / name).write_text(text)
    monkeypatch.setattr(membership, "member_files", lambda: files)
    source = {"kind": "snapshot", "sp500": True}
    assert "--forcerun members" in membership.fetch_members(source, f"http://127.0.0.1:{closed_port()}", tmp_path)
    assert "S&P 500" in membership.fetch_members(source | {"sp500": False}, file_server.url, tmp_path)
    assert "raw prices" in membership.fetch_members(source | {"kind": "archive"}, file_server.url, tmp_path)
    assert not file_server.asked and membership.fetch_members(source, file_server.url, tmp_path) == ""
    obtain(files, "nowhere", tmp_path)  # all in the cache
    spells, closes = read_members(files, tmp_path)
    assert members_on(closes.index[0], spells, closes.columns).tolist() == ["NA"]


def test_the_pinned_facts_are_those_of_the_real_files(real_data):
    theirs = (real_data / "snapshot/members_manifest.csv").read_text().split()
    assert members.MANIFEST.read_text().split()[1:] == theirs[1:]
