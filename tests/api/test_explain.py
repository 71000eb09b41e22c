"""`explain`, on markets whose factors are known."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main
from two_factors import PRICES, RETURNS, changed

pytestmark = pytest.mark.filterwarnings("ignore::igf.CleaningWarning")


@pytest.fixture(scope="module")
def example():
    prices, sectors = igf.example_market(rng=3)
    returns = igf.log_returns(prices)
    return returns, sectors, igf.explain(returns, groups=sectors)


def test_the_example_has_the_factors_that_were_put_in(example):
    returns, sectors, found = example
    assert (found.n_global, found.n_local, found.n_assets) == (3, 8, 160)
    assert found.n_global == igf.count_factors(returns, "robust-igf").n_factors
    assert found.factors["label"].iloc[:3].tolist() == ["market", "", ""]
    local = found.factors[found.factors["kind"] == "local"]
    assert sorted(local["label"]) == sorted(sectors.unique())
    for row in local.itertuples():
        assert len(set(row.members) ^ set(sectors.index[sectors == row.label])) <= 4


def test_loadings_shares_and_factor_returns_are_what_they_say(example):
    returns, _, found = example
    complete = returns.dropna(axis=1)
    np.testing.assert_allclose(found.factor_returns.corr(), np.eye(11), atol=1e-6)
    np.testing.assert_allclose(
        found.loadings["L1"][complete.columns], complete.corrwith(found.factor_returns["L1"]), atol=1e-6
    )
    centred = (found.factor_returns - found.factor_returns.mean()).to_numpy()
    residuals = complete - centred @ np.linalg.lstsq(centred, complete)[0]
    in_sample = (residuals.var() / complete.var()).mean()
    assert found.variance_shares["noise"] == pytest.approx(in_sample / (1 - 11 / 160) / (1 - 11 / 999), abs=0.01)
    assert found.factor_returns["G1"].std() == pytest.approx(0.0083, rel=0.1)


def test_a_contrast_shows_both_ends_and_takes_both_labels():
    found = igf.explain(RETURNS, groups=dict(zip(RETURNS, ["Even", "Odd"] * 30, strict=True)))
    row = found.factors.loc["G2"]
    assert row["label"] in ("Even vs Odd", "Odd vs Even")
    assert {int(asset[1:]) % 2 for asset in row["leading"]} ^ {int(asset[1:]) % 2 for asset in row["opposite"]} == {
        0,
        1,
    }


def test_noise_has_no_factor_and_still_a_page_and_a_covariance(rng):
    found = pickle.loads(pickle.dumps(igf.explain(rng.standard_normal((200, 60)))))
    assert repr(found).startswith("0 global factors and 0 local ones") and "0 global" in found.to_html()
    np.testing.assert_allclose(found.correlation, np.eye(60), atol=0.1)


def test_no_fitted_return_spans_a_gap_and_held_prices_are_no_returns():
    holiday = changed(PRICES, 50, slice(30), PRICES.iloc[49, :30])
    suspended = changed(holiday, slice(100, 130), 40, PRICES.iloc[99, 40])
    returns = igf.explain(igf.log_returns(changed(suspended, 10, 59, np.nan))).residuals
    expected = np.log(PRICES).diff()
    for rows, columns in (([50, 51], slice(30)), (slice(100, 131), 40), ([10, 11], 59)):
        expected = changed(expected, rows, columns, np.nan)
    pd.testing.assert_frame_equal(returns.isna(), expected[1:].isna(), check_freq=False)


@pytest.mark.sweep
@pytest.mark.parametrize("pattern", ["staggered", "one cohort", "two calendars"])
def test_gaps_make_no_factors(pattern, rng):
    right = 0
    for _ in range(20):
        loadings = np.c_[rng.normal(0.8, 0.2, 80), rng.normal(0, 0.4, 80)]
        returns = rng.standard_normal((400, 2)) @ loadings.T + rng.standard_normal((400, 80))
        days = np.arange(400)[:, None]
        returns[
            {
                "staggered": np.c_[days < rng.integers(0, 240, 40), days > rng.integers(160, 400, 40)],
                "one cohort": (days < 240) & (np.arange(80) < 40),
                "two calendars": days % 50 // 2 == np.where(np.arange(80) < 40, 0, 12),
            }[pattern]
        ] = np.nan
        right += igf.count_factors(returns, "robust-igf").n_factors == 2
    assert right >= 17


@pytest.mark.filterwarnings("ignore::igf.IgfWarning")
@pytest.mark.parametrize("n_days", [300, 40])
def test_a_matrix_gives_the_counts_of_its_returns(n_days):
    direct, from_matrix = igf.compare(RETURNS[:n_days]), igf.compare(RETURNS[:n_days].cov(), n_observations=n_days)
    assert set(from_matrix.index[from_matrix["n_factors"].isna()]) == {"onatski", "parallel-analysis", "robust-igf"}
    assert from_matrix["n_factors"].dropna().equals(direct["n_factors"][from_matrix["n_factors"].notna()])


@pytest.mark.filterwarnings("ignore::igf.IgfWarning")
def test_compare_says_why_the_methods_differ_on_this_panel(example):
    returns = example[0].dropna(axis=1)
    calm, wild = (
        " ".join(igf.compare(panel).attrs["advice"]) for panel in (returns, returns.mul(np.linspace(1, 3, 999), axis=0))
    )
    assert "8 local factor(s)" in calm and "most volatile" not in calm and "most volatile" in wild


def test_the_command_writes_its_files_and_text_stays_text(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    PRICES.rename(columns={"A00": "=cmd()", "A01": "asset"}).to_csv("p.csv")
    pd.DataFrame({"Symbol": PRICES.columns, "Name": "x", "Sector": ["=1+1", "@b"] * 30}).to_csv("g.csv", index=False)
    command = (
        "explain p.csv --groups g.csv --covariance c.csv --loadings l.csv -o f.csv --plot p.png --html p.html --json"
    )
    assert main(command.split()) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [printed[key] for key in ("n_global", "n_local", "n_assets", "n_observations")] == [2, 0, 60, 299]
    covariance = pd.read_csv("c.csv", index_col=0)
    assert covariance.index[0] == covariance.columns[0] == "'=cmd()"
    np.testing.assert_allclose(np.diag(covariance), RETURNS.var(), rtol=0.2)
    assert pd.read_csv("f.csv")["label"][1].startswith("'")


def test_the_sp500_shows_its_industries_on_one_screen(real_data, capsys, tmp_path):
    prices = str(real_data / "sp500/sp500_adjclose.csv.gz")
    assert main(["explain", prices, "--start", "2019-09-01", "-o", str(tmp_path / "f.csv")]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 40
    factors = pd.read_csv(tmp_path / "f.csv")
    n_shown = 0
    for industry in ({"NSC", "CSX", "UNP"}, {"DHI", "LEN", "PHM"}, {"AON", "WTW", "MMC"}):
        own = factors[[industry <= set(leading.split("; ")[:4]) for leading in factors["leading"]]]
        is_shown = any(industry <= set(line.replace(";", "").split()) for line in lines)
        assert len(own) and is_shown == own["confirmed"].any()
        n_shown += is_shown
    assert n_shown >= 2  # whether both halves of the days confirm the railways turns on rounding
