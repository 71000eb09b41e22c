"""The numbers in the README and the manual are those of results/reference."""

import pandas as pd
import pytest

from project import ROOT


def table(name):
    return pd.read_csv(ROOT / f"results/reference/{name}.csv")


def missing(page, phrases):
    text = " ".join((ROOT / page).read_text(encoding="utf-8").split())
    return [phrase for phrase in phrases if phrase not in text]


def row(*cells):
    return f"| {' | '.join(map(str, cells))} |"


CLAIMS = table("claims").set_index("id")
MEASURED = pd.to_numeric(CLAIMS["measured"], errors="coerce")
CAPS = table("robustness/k_max").set_index("k_max")
UNIVERSE = table("robustness/universe")


@pytest.mark.parametrize("page", ["README.md", "docs/findings.md"])
def test_the_headlines(page):
    tally, counts = CLAIMS["verdict"].value_counts(), table("empirical/counts")["igf"]
    phrases = [
        f"{len(CLAIMS)} checkable statements, **{tally['reproduced']} are reproduced, {tally['partly']} partly, "
        f"and {tally['not reproduced']} is not**",
        f"median count is {counts.median():g}, from {counts.min()} to {counts.max()}",
        f"ends the search in {CAPS.loc[15, 'windows_capped']} of {len(counts)} windows",
        f"Without the {UNIVERSE['p'][0] - UNIVERSE['p'][1]} members delisted",
        f"in {MEASURED['igf_recovers_k']:.0%} of draws",
    ]
    assert missing(page, phrases) == []


def test_the_readmes_caveats():
    phrases = [
        f"at k_max = 50 the median is {CAPS.loc[50, 'median']:g}.",
        f"download gives today, it is {UNIVERSE['median'][1]:g}.",
        f"does so in {MEASURED['onatski_05_fails']:.0%} at the 5% level",
    ]
    assert missing("README.md", phrases) == []


def test_the_claims_in_the_findings():
    m, first = MEASURED, MEASURED["igf_recovery_dimension"]
    phrases = [
        f"true four from p = {first:g}, the Marčenko-Pastur count from p = {first * m['marchenko_pastur_later']:g} "
        f"and the Tracy-Widom count from p = {first * m['tracy_widom_later']:g}",
        f"gives τ = {m['calibrated_tau']:g}.",
        f"exactly right in {m['onatski_05_fails']:.0%} and {m['onatski_10_fails']:.0%} of draws",
        f"tends to {m['leading_pr_limit']:.3f} for the covariance",
        f"explains {m['weak_pr_deviation']:.0%} of it",
        f"average {m['noise_near_edge']:.2f} of it",
        f"the mean is {m['synthetic_around_k']:.2f} |",
        f"four in up to {m['synthetic_onatski_05_10_never_k']:.0%} of windows",
        f"and {m['synthetic_onatski_05_10_at_one']:.0%} of windows",
        f"{m['sp500_companies']:g} symbols do",
        f"Correlations of {m['sp500_follows_marchenko_pastur']:.2f} and {m['sp500_follows_tracy_widom']:.2f}",
    ]
    assert missing("docs/findings.md", phrases) == []


def test_the_robustness_studies_in_the_findings():
    sevens = UNIVERSE["median"].eq(7).groupby(UNIVERSE["universe"]).sum()
    ones = table("robustness/readings").set_index(["estimator", "reading"]).loc["onatski_10", "share_one"]
    seeds = table("robustness/seeds")[["statement", "reproduced", "partly", "not reproduced"]]
    phrases = [
        row("k_max", *CAPS.index),
        row("Median count", *CAPS["median"]),
        f"it is 7 in {sevens['95% of the stocks']} of 20 draws, and with 90% in {sevens['90% of the stocks']} of 20",
        f"no higher than {UNIVERSE['median'].max():g}.",
        f"one factor in {ones['paper order']:.0%} of windows as the paper prints the table, "
        f"and in {ones['reversed order']:.0%}",
        *(row(*cells) for cells in seeds.itertuples(index=False)),
    ]
    assert missing("docs/findings.md", phrases) == []
