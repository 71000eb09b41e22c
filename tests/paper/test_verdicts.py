"""How the report words a run's verdicts."""

import pytest

from igf.output.csv_tables import read_table
from igf.paper.claims.judge import load_claims
from igf.paper.report.summary import in_plain_words, why_yahoo_differs
from igf.paper.report.verdicts import by_figure, rounded
from project import ROOT

REFERENCE = ROOT / "results/reference"
CLAIMS = read_table(REFERENCE / "claims.csv")


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [(316.9, 0, "317"), (0.03518, 0, "0.0352"), (3.595, 0.27, "3.6 ± 0.3"), (0.9216, 0.00005, "0.922"), (0, 0, "0")],
)
def test_numbers_have_the_digits_that_they_deserve(value, error, shown):
    assert rounded(value, error) == shown


def test_each_claim_is_under_its_figure_once_and_in_its_unit():
    groups = by_figure(CLAIMS, load_claims(ROOT / "config/claims.yaml"))
    rows = {row["id"]: (figure, row) for figure, rows in groups.items() for row in rows}
    assert sum(map(len, groups.values())) == len(rows) == len(CLAIMS)
    assert [rows[name][0] for name in ("sp500_median", "leading_pr", "cv_d")] == ["fig7", "fig2", ""]
    assert rows["igf_recovers_k"][1]["measured"] == "59% ± 5"
    assert rows["synthetic_onatski_01_never_k"][1]["measured"] == "share of windows with K: 0.5% at the 1% level"


def test_a_yahoo_run_that_differs_says_why_and_gives_the_snapshot_command():
    source, counts = {"kind": "yahoo", "sp500": True}, read_table(REFERENCE / "empirical/counts.csv")
    assert why_yahoo_differs(source, CLAIMS, REFERENCE, "snakemake") == []
    changed = CLAIMS.assign(verdict=CLAIMS["verdict"].mask(CLAIMS["id"] == "sp500_median", "partly"))
    why, cure = why_yahoo_differs(source, changed, REFERENCE, "snakemake")
    assert "sp500_median" in why and cure.endswith("--config prices=snapshot")
    assert in_plain_words(changed, counts, is_from_yahoo=True)[0].startswith("This panel is not the paper's")
    assert "is reproduced" in in_plain_words(CLAIMS, counts)[1]
    assert "It would change if 3 more of the 185 windows were above 7." in in_plain_words(CLAIMS, counts)
    assert "is not met: we find 8" in in_plain_words(changed, counts.assign(igf=8))[1]
