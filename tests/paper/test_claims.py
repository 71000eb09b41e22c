"""Verdicts follow the data."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import ks_2samp

from igf.core.laws.onatski import gue_top
from igf.core.model import BrownHarding
from igf.errors import OptionError
from igf.paper.appendices import critical_value_table, limit_table
from igf.paper.claims.evidence import Measurement, Run
from igf.paper.claims.judge import judge, load_claims, verdict
from igf.paper.common.counting import PaperEstimators
from igf.paper.common.settings import PAPER, resolve
from igf.paper.common.store import load_spectra
from igf.paper.data.source import is_paper_market
from project import ROOT

CLAIMS = load_claims(ROOT / "config/claims.yaml")
ARCHIVE = load_spectra(ROOT / "workflow/archive/sp500_spectra.npz")
REFERENCE = ROOT / "results/reference"


def verdicts(changes=None, config=None, **source):
    """Judge the reference run with some of its tables altered."""
    tables = {f"{path.parent.name}/{path.stem}": pd.read_csv(path) for path in REFERENCE.glob("*/*.csv")}
    tables |= {name: change(tables[name]) for name, change in (changes or {}).items()}
    settings = resolve(config or {}, ROOT / "workflow/schemas/config.schema.yaml")
    return judge(CLAIMS, Run(settings, tables, ARCHIVE.provenance | source)).set_index("id")["verdict"]


def test_the_reference_verdicts_follow_from_its_tables():
    assert verdicts().to_dict() == pd.read_csv(REFERENCE / "claims.csv").set_index("id")["verdict"].to_dict()


@pytest.mark.parametrize(
    ("options", "expected"), [({}, "reproduced"), ({"k_max": 20}, "partly"), ({"tau": 0.4}, "not reproduced")]
)
def test_the_median_of_seven_follows_the_settings(options, expected):
    counts = PaperEstimators(**options).labelled_table(ARCHIVE, "window_end")
    assert verdicts({"empirical/counts": lambda _: counts})["sp500_median"] == expected


@pytest.mark.parametrize(
    ("claim", "table", "columns"),
    [
        ("leading_bias", "simulation/eigenvalues", {"lambda_1": lambda t: 0.99 * t["population_1"]}),
        ("leading_harding", "simulation/eigenvalues", {"lambda_1": lambda t: t["population_1"]}),
        ("weak_approach_limit", "simulation/eigenvalues", {"harding_weak": lambda t: 2 * t["edge"]}),
        ("weak_pr", "simulation/participation", {"pr_2": 0.9}),
        ("igf_recovery_dimension", "simulation/counts", {"igf": 1}),
        ("tracy_widom_later", "simulation/counts", {"tracy_widom": lambda t: t["igf"]}),
        ("k_max_in_simulations", "simulation/counts", {"igf_reached_k_max": 0.5}),
        ("synthetic_median", "calibration/sensitivity", {"median": 3}),
        ("calibrated_tau", "calibration/tau", {"calibrated_tau": math.nan}),
        ("sp500_onatski_01", "empirical/counts", {"onatski_01": 3}),
        ("critical_values", "appendices/critical_values", {"paper": lambda t: 1.1 * t["paper"]}),
    ],
)
def test_contrary_data_overturn_a_verdict(claim, table, columns):
    assert verdicts({table: lambda t: t.assign(**columns)})[claim] == "not reproduced"


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("config", "unchecked", "checked"),
    [
        ({"model": {"noise_variance": 0.009}}, "cv_d p_c_fixed_n weak_pr calibrated_tau weak_pr_limit", "sp500_median"),
        ({"windows": {"length": 600}}, "calibrated_tau bulk_pr sp500_windows sp500_median", "sp500_companies weak_pr"),
        ({"windows": {"step": 40}}, "synthetic_around_k sp500_windows sp500_onatski_01", "bulk_pr"),
        ({"calibration": {"n_assets": 100}}, "synthetic_median filter_excludes_localised bulk_pr", "sp500_median"),
        ({"calibration": {"n_windows": 90}}, "synthetic_onatski_01_never_k", "bulk_pr"),
        ({"calibration": {"tau_grid": [0.3, 0.32, 0.4]}}, "calibrated_tau", "synthetic_decline"),
        ({"monte_carlo": {"n": 300}}, "p_c_fixed_n weak_separate", "p_c_fixed_q igf_recovers_k"),
        ({"monte_carlo": {"q": 1}}, "p_c_fixed_q igf_recovers_k", "p_c_fixed_n weak_separate"),
        ({"monte_carlo": {"p_min": 500}}, "igf_recovery_dimension weak_near_edge", "cv_d"),
        ({"cleaning": {"max_missing": 0.5}}, "sp500_companies sp500_median", "calibrated_tau"),
        ({"igf": {"aspect_ratio": "q_k"}}, "sp500_median calibrated_tau", "sp500_onatski_01"),
    ],
)
def test_a_claim_is_graded_only_at_the_papers_settings(config, unchecked, checked):
    default, other = verdicts(), verdicts(config=config)
    assert set(other[unchecked.split()]) == set(other[other != default]) == {"not checked"}
    assert "not checked" not in set(other[checked.split()])


def test_the_papers_settings_are_the_defaults():
    defaults = resolve({}, ROOT / "workflow/schemas/config.schema.yaml")
    assert all(defaults[section] == defaults[section] | values for section, values in PAPER.items())
    assert BrownHarding(**PAPER["model"]) == BrownHarding()


def test_another_market_or_few_draws_leave_claims_unchecked():
    other = verdicts(sp500=False)
    assert set(other.index[other == "not checked"]) == set(other.filter(like="sp500_").index)
    assert verdicts({"simulation/counts": lambda t: t.assign(replications=4)})["igf_recovers_k"] == "not checked"


def test_another_tau_or_cap_leaves_only_the_claims_that_depend_on_it_unchecked():
    default = verdicts()
    tau, cap = (verdicts(config={"igf": change}) for change in ({"tau": 0.35}, {"k_max": 20}))
    for other in (tau, cap):
        assert set(other[other != default]) == {"not checked"}
        assert set(other[["sp500_median", "igf_recovers_k", "tracy_widom_later"]]) == {"not checked"}
        assert "not checked" not in set(other[["sp500_onatski_01", "onatski_01_fails", "weak_pr"]])
    assert (tau["calibrated_tau"], cap["calibrated_tau"]) == ("reproduced", "not checked")


def test_a_correlation_is_judged_only_if_its_error_allows(rng):
    def follows(closeness):
        ours, noise = rng.standard_normal((2, 185))
        theirs = closeness * ours + math.sqrt(1 - closeness**2) * noise
        return verdicts({"empirical/counts": lambda t: t.assign(igf=ours, tracy_widom=theirs)})

    grades = [follows(closeness)["sp500_follows_tracy_widom"] for closeness in (0.9, 0.5, 0)]
    assert grades == ["reproduced", "partly", "not reproduced"]
    assert verdicts()["sp500_follows_tracy_widom"] == "not checked"  # 185 windows that overlap


def test_the_papers_market_is_told_by_its_members_and_years():
    members = ARCHIVE.provenance["symbols"]
    assert is_paper_market(members[20:], "2005-01-04", "2022-12-30", members)
    assert not is_paper_market(members[:50], "2005-01-04", "2022-12-30", members)
    assert not is_paper_market(members, "2010-01-04", "2022-12-30", members)


def test_an_excess_within_the_error_holds_only_in_part():
    criterion = {"reproduced": [1, math.inf], "clear_by": 2, "partly": [1, math.inf]}
    grades = [verdict(Measurement(value, 0.1), criterion) for value in (1.3, 1.1, 0.9, math.nan)]
    assert grades == ["reproduced", "partly", "not reproduced", "not reproduced"]


def test_a_misspelt_claim_is_named(tmp_path):
    (tmp_path / "c.yaml").write_text((ROOT / "config/claims.yaml").read_text().replace("formulas.cv_d", "formulas.cv"))
    with pytest.raises(OptionError, match=r"formulas\.cv,"):
        load_claims(tmp_path / "c.yaml")


def test_the_tridiagonal_corner_has_the_top_of_a_full_gue_matrix(rng):
    def full():
        matrix = rng.standard_normal((150, 150)) + 1j * rng.standard_normal((150, 150))
        return np.linalg.eigvalsh((matrix + matrix.conj().T) / 2)[::-1][:10]

    assert ks_2samp([gue_top(rng, 150) for _ in range(500)], [full() for _ in range(500)]).pvalue.min() > 1e-4


def test_simulated_critical_values_meet_the_printed_table(rng):
    table = critical_value_table(4000, rng)
    assert len(table) == 88
    assert ((table["simulated"] - table["paper"]).abs() / table["standard_error"]).max() < 4.5
    assert (table["standard_error"] / table["paper"]).median() < 0.05


def test_the_leading_limit_is_the_formulas_and_not_one(rng):
    limits = limit_table(BrownHarding(), 2, rng).set_index("quantity")["simulated"]
    assert limits["leading_pr_covariance"] == pytest.approx(BrownHarding().leading_participation_limit, abs=5e-4)
    assert limits["cv_d"] == pytest.approx(0.0352, abs=2e-4)
