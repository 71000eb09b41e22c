"""The numbers in the README and the manual are those of results/reference."""

import pandas as pd
import pytest

from igf.studies.survivorship import ANY_FIRMS, SAME_SECTORS, effect, placebo_means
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
IN_WORDS = ["no", "one", "two", "three", "four"]
ENDS = ("", "_low", "_high")


@pytest.mark.parametrize("page", ["README.md", "docs/findings.md"])
def test_the_headlines(page):
    tally, counts = CLAIMS["verdict"].value_counts(), table("empirical/counts")["igf"]
    phrases = [
        f"{len(CLAIMS)} checkable statements, **{tally['reproduced']} are reproduced, {tally['partly']} partly, "
        f"and {tally['not reproduced']} is not**",
        f"median count is {counts.median():g}, from {counts.min()} to {counts.max()}",
        f"{IN_WORDS[(counts <= 7).sum() - len(counts) // 2]} more windows above 7 would make it so",
        f"ends the search in {CAPS.loc[15, 'windows_capped']} of {len(counts)} windows",
    ]
    assert missing(page, phrases) == []


def test_the_readmes_caveats():
    medians = table("robustness/ablation").query("panel == 'real returns by tau'").set_index("tau")["median"]
    phrases = [
        f"at k_max = 50 the median is {CAPS.loc[50, 'median']:g}.",
        f"from τ = 0.25 to 0.32 the median falls from {medians[0.25]:g} to {medians[0.32]:g}.",
    ]
    assert missing("README.md", phrases) == []


def test_the_claims_in_the_findings():
    m, first = MEASURED, MEASURED["igf_recovery_dimension"]
    phrases = [
        f"true four from p = {first:g}, the Marčenko-Pastur count from p = {first * m['marchenko_pastur_later']:g} "
        f"and the Tracy-Widom count from p = {first * m['tracy_widom_later']:g}",
        f"gives τ = {m['calibrated_tau']:g}.",
        f"in {m['igf_recovers_k']:.0%} of draws",
        f"exactly right in {m['onatski_05_fails']:.0%} and {m['onatski_10_fails']:.0%} of draws",
        f"tends to {m['leading_pr_limit']:.3f} for the covariance",
        f"drops {m['filter_excludes_localised']:.0%} of their components",
        f"explains {m['weak_pr_deviation']:.0%} of it",
        f"average {m['noise_near_edge']:.2f} of it",
        f"the mean is {m['synthetic_around_k']:.2f} |",
        f"four in up to {m['synthetic_onatski_05_10_never_k']:.0%} of windows",
        f"and {m['synthetic_onatski_05_10_at_one']:.0%} of windows",
        f"{m['sp500_companies']:g} symbols do",
        f"Correlations of {m['sp500_follows_marchenko_pastur']:.2f} and {m['sp500_follows_tracy_widom']:.2f}",
    ]
    assert missing("docs/findings.md", phrases) == []


def test_the_ablation():
    ablation = table("robustness/ablation")
    shares = (
        ablation.dropna(subset="p").pivot(index="p", columns="estimator", values="share_exact").map("{:.0%}".format)
    )
    columns = ["mp_unit", "mp_residual", "mp_median", "igf_no_filter", "igf"]
    medians = ablation.query("panel == 'real returns by tau'").set_index("tau")["median"].map("{:g}".format)
    none = table("empirical/counts").query("onatski_01 == 0")["window_end"]
    assert none.index[-1] - none.index[0] + 1 == len(none)
    phrases = [
        *(row(p, *shares.loc[p, columns]) for p in (400, 500, 600, 800)),
        row("Median count", *medians[[0.25, 0.28, 0.3, 0.32]]),
        f"ends from {none.iloc[0]} to {none.iloc[-1]}",
    ]
    assert missing("docs/findings.md", phrases) == []
    said = "right in {igf} of draws, and the Marčenko-Pastur count in {mp_unit}.", "that count gets {mp_residual}."
    assert missing("README.md", ["still leads it by {igf} to {mp_residual}".format(**shares.loc[400])]) == []
    assert missing("README.md", [phrase.format(**shares.loc[600]) for phrase in said]) == []


def test_the_survivorship_study():
    windows = table("robustness/survivorship")
    whole, members, covered = windows["paper"], windows["members_then"], windows.dropna()
    kinds = [placebo_means(windows, kind) for kind in (ANY_FIRMS, SAME_SECTORS)]
    phrases = [
        *(str(effect(members.mean(), means)) for means in kinds),
        f"a mean count of {whole.mean():.2f} and a median of {whole.median():g}",
        f"have {members.mean():.2f} and {members.median():g}.",
        f"only {len(covered)} windows",
        f"{covered['with_delisted'].mean():.2f} against {covered['paper'].mean():.2f}",
    ]
    assert missing("docs/findings.md", phrases) == []
    assert whole.median() == members.median() == 7


def test_the_robustness_studies_in_the_findings():
    sevens = UNIVERSE["median"].eq(7).groupby(UNIVERSE["universe"]).sum()
    ones = table("robustness/readings").set_index(["estimator", "reading"]).loc["onatski_10", "share_one"]
    seeds = table("robustness/seeds").set_index("statement")
    calibrates, fluctuates, fails = (
        seeds.filter(like=words, axis=0).iloc[0] for words in ("calibration gives", "fluctuates", "our reading")
    )
    phrases = [
        f"Without the {UNIVERSE['p'][0] - UNIVERSE['p'][1]} members delisted",
        f"download gives today, **the median is {UNIVERSE['median'][1]:g}**",
        row("k_max", *CAPS.index),
        row("Median count", *CAPS["median"]),
        f"it is 7 in {sevens['95% of the stocks']} of 20 draws, and with 90% in {sevens['90% of the stocks']} of 20",
        f"no higher than {UNIVERSE['median'].max():g}.",
        f"one factor in {ones['paper order']:.0%} of windows as the paper prints the table, "
        f"and in {ones['reversed order']:.0%}",
        f"τ = 0.3 in {calibrates['reproduced']}.",
        f"reproduced in only {fluctuates['reproduced']},",
        f"fails in {fails['not reproduced']}.",
    ]
    assert missing("docs/findings.md", phrases) == []


def with_error(share, n_draws):
    return f"{share:.0%} ± {100 * (share * (1 - share) / (n_draws - 1)) ** 0.5:.0f}"


def stressed(pattern):
    """Ours in the scenarios that match, and the rivals' mean shares."""
    stress = table("extensions/stress")
    rows = stress[stress["scenario"].str.fullmatch(pattern)]
    return rows.query("method == 'robust-igf'"), rows.groupby("method")["share_exact"].mean().drop("robust-igf")


@pytest.mark.parametrize(
    "pattern",
    [
        *("changing.*", "random markets", ".*1.5 to 15", ".*1.5 to 4", "paper", "textbook.*", "real sec.*"),
        *("twin.*", "close pairs", "sub-industries", "short and wide"),
    ],
)
def test_the_stress_test(pattern):
    ours, rivals = stressed(pattern)
    n_draws = ours["draws"].sum()
    shares = [with_error(share, n_draws) for share in (*ours[["share_exact", "share_in_range"]].mean(), rivals.max())]
    line = row(n_draws, *shares[:2], f"`{rivals.idxmax()}`, {shares[2]}")
    assert missing("docs/estimators.md", [line]) == []


def test_the_readme_on_our_estimator():
    (ours, rivals), windows = stressed("changing.*"), table("extensions/markets")
    medians = windows[windows["market"].str.startswith("S&P")].median(numeric_only=True)
    phrases = [
        f"{ours['draws'].item()} simulated markets",
        f"right in {ours['share_exact'].item():.0%}, and the best of twelve rivals, "
        f"`{rivals.idxmax()}`, in {rivals.max():.0%}",
        f"right in {stressed('.*1.5 to 4')[0]['share_exact'].item():.0%}",
        f"median of {medians['robust_igf']:g} global factors and {medians['robust_local']:g} local",
    ]
    assert missing("README.md", phrases) == []


def test_the_detection_study():
    strongest = table("extensions/detection").query("strength == 4").set_index("method")["share_exact"]
    said = "right in {:.0%} of draws, `robust-igf` in {:.0%} and `igf` in {:.0%}"
    assert missing("docs/estimators.md", [said.format(*strongest[["kritchman-nadler", "robust-igf", "igf"]])]) == []


def test_the_two_markets():
    def spread(counts):
        return f"{counts.median():g} ({counts.min()} to {counts.max()})"

    def cells(market):
        ours, paper = market["robust_igf"], market["igf"]
        rises = (market["robust_planted"] - ours).dropna()
        return {
            "Global factors: median and range": spread(ours),
            "Local factors": spread(market["robust_local"]),
            "The paper's IGF": spread(paper),
            "Mean change of the global count between neighbours": f"{ours.diff().abs().mean():.2f}",
            "The same for the paper's IGF": f"{paper.diff().abs().mean():.2f}",
            "Windows in which three planted factors add 2 to 4": f"{rises.between(2, 4).mean():.0%}",
        }

    first, second = (cells(market) for _, market in table("extensions/markets").groupby("market", sort=False))
    assert missing("docs/markets.md", [row(label, first[label], second[label]) for label in first]) == []


def test_the_risk_study():
    risk = table("extensions/risk")
    cases = [case.set_index("covariance") for _, case in risk.groupby(["market", "length"], sort=False)]

    def cell(case, name):
        own = case.loc[name]
        low, high = (f"{own[f'over_ours_{end}'] - 1:+.0%}" for end in ("low", "high"))
        remark = f"{own['realised_over_predicted']:.2f}" if name.startswith("igf") else f"{low} to {high}"
        return f"{100 * own['volatility']:.2f} ({remark})"

    names = ["igf.FactorCovariance", "nonlinear shrinkage after one factor", "nonlinear shrinkage", "Ledoit-Wolf"]
    assert missing("docs/covariance.md", [row(name, *(cell(case, name) for case in cases)) for name in names]) == []


def test_what_the_factors_are():
    factors, measures = table("extensions/factors"), ["french_r2", "sector_r2"]
    groups = {
        "The first component": "component == 1",
        "Later ones that the PR filter keeps": "component > 1 and filter == 'kept'",
        "Later ones that it drops": "component > 1 and filter == 'dropped'",
    }
    by_rank = factors.groupby(["filter", "component"])[measures].mean()
    gaps = 100 * (by_rank.loc["kept"] - by_rank.loc["dropped"]).mean()
    phrases = [
        *(row(label, *factors.query(rows)[measures].mean().map("{:.0%}".format)) for label, rows in groups.items()),
        row("Kept less dropped at equal rank, in points", *gaps.map("{:+.1f}".format)),
    ]
    assert missing("docs/markets.md", phrases) == []


def test_the_forecasts():
    ours = table("extensions/forecast").query("covariance == 'igf, half-life auto'")
    ours = ours.set_index(["market", "n_assets", "length"])

    def lead(one, name):
        return "{:+.1f} ({:+.1f} to {:+.1f})".format(*(100 * (one[f"{name}_over_dcc{end}"] - 1) for end in ENDS))

    lines = [
        row(*place, lead(one, "volatility"), lead(one, "asset_qlike"), f"{one['realised_over_predicted']:.2f}")
        for place, one in ours.iterrows()
    ]
    assert missing("docs/covariance.md", lines) == []


def test_the_hidden_factors():
    hidden = table("extensions/hidden").set_index("case")
    near, real = hidden.loc["near"], hidden.loc["real"]
    phrases = [
        "are {:.1%}, {:.1%} and {:.1%}, in 500 draws".format(*hidden.loc["level", "whole_spectrum"]),
        f"finds them in {near['whole_spectrum']:.1%} of {near['draws']:g} draws",
        f"finds them in {near['largest_eigenvalue']:.1%}. No test on the eigenvalues can beat {near['limit']:.0%}",
        f"rejects in {real['whole_spectrum'] * real['draws']:g} of {real['draws']:g} windows",
        f"in {hidden.loc['real, random signs', 'whole_spectrum'] * real['draws']:g} once the signs",
    ]
    assert missing("docs/markets.md", phrases) == []


def test_the_stability():
    later = table("extensions/stability").query("factor > 1")
    shares = later.groupby(["market", "method"])[["found_in", "found_in_twin"]].mean()
    cells = shares.apply(lambda pair: "{:.0%}, {:.0%}".format(*pair), axis=1).unstack()
    assert missing("docs/markets.md", [row(*line) for line in cells.itertuples()]) == []
