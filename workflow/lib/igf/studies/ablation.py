"""Where IGF's lead comes from

IGF adds three things to the Marčenko-Pastur (MP) count: it rescales the edge by the noise that the median eigenvalue
shows (the median rescaling), repeats that after each component, and filters by participation ratio. Here each is
switched on by itself, beside the Tracy-Widom (TW) count with the median rescaling, and MP with the market rescaling,
which takes 1 − λ₁/p for the noise.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.core.spectrum import Spectrum
from igf.estimators.calibration import separated, tau_sensitivity
from igf.estimators.marchenko_pastur import marchenko_pastur
from igf.estimators.tracy_widom import tracy_widom
from igf.output import style
from igf.paper.common.store import Spectra
from igf.paper.data.source import describe
from igf.studies.study import Study, count_summary

MODEL = "paper's model"
GROUPS = "local groups"
REAL = "real returns"
SYNTHETIC_BY_TAU = "synthetic windows by tau"
REAL_BY_TAU = "real returns by tau"
#: Five times finer than the paper's grid, to show where the calibration's flat stretch ends.
_TAUS = [hundredths / 100 for hundredths in range(10, 41)]
#: The paper says that IGF recovers K at the first size. At the second, its rivals' counts begin to.
_NEAR, _BEYOND = 400, 600
_LOOKS: dict[str, dict[str, Any]] = {
    "mp_unit": {"label": r"MP, $\sigma^2 = 1$", "color": style.RED, "linestyle": "--"},
    "mp_residual": {"label": "MP, market rescaling", "color": style.ORANGE, "linestyle": "-."},
    "mp_median": {"label": "MP, median rescaling", "color": style.RED},
    "tw_median": {"label": "TW, median rescaling", "color": style.GREEN, "linestyle": (0, (3, 1))},
    "igf_no_filter": {"label": "IGF, no filter", "color": style.SKY, "linestyle": (0, (1, 1))},
    "igf_no_iteration": {"label": "IGF, no iteration", "color": style.PURPLE, "linewidth": 1.0},
    "igf": {"label": "IGF", "color": style.BLUE, "linewidth": 2.0},
}


def variants(spectrum: Spectrum, options: dict[str, Any]) -> dict[str, int]:
    """Each variant's count. `options` are IGF's; the edge counts have no cap, except where they are filtered."""
    cap = min(options["k_max"], len(spectrum.participation))
    counts = {}
    for noise in ("unit", "residual", "median"):
        counts[f"mp_{noise}"] = marchenko_pastur(spectrum, noise=noise).n_factors
        counts[f"tw_{noise}"] = tracy_widom(spectrum, noise=noise).n_factors
    n_separated = len(separated(spectrum, **options | {"k_max": cap}))
    is_extended = spectrum.participation[:cap] >= options["tau"]
    return counts | {
        "igf_no_filter": n_separated,
        "igf_no_iteration": int(is_extended[: counts["mp_median"]].sum()),
        "igf": int(is_extended[:n_separated].sum()),
    }


def rows_of(panel: str, spectra: Iterable[Spectrum], truth: int | None, options: dict[str, Any]) -> Iterator[dict]:
    """A row for each variant, and in the paper's model for each p. `truth` is the number of global factors."""
    counts = defaultdict(list)
    passes = defaultdict(list)
    for spectrum in spectra:
        p = spectrum.n_assets if panel == MODEL else None
        counts[p].append(variants(spectrum, options))
        passes[p].append(spectrum.participation >= options["tau"])
    for p, draws in counts.items():
        for estimator, found in pd.DataFrame(draws).items():
            row = {"panel": panel, "p": p, "estimator": estimator, "tau": options["tau"], "samples": len(found)}
            row |= count_summary(found)
            if truth is not None:
                share = (found == truth).mean()
                row |= {"truth": truth, "share_exact": share, "share_error": np.sqrt(share * (1 - share) / len(found))}
            if panel == MODEL and estimator == "igf":
                by_rank = pd.Series(np.mean(passes[p], axis=0))
                row |= {"weak_passed": by_rank[1:truth].mean(), "noise_passed": by_rank[truth:].mean()}
            yield row


def rows_by_tau(panel: str, spectra: Sequence[Spectrum], truth: int | None, options: dict[str, Any]) -> list[dict]:
    table = tau_sensitivity(spectra, _TAUS, **options)
    labels = {"panel": panel, "estimator": "igf", "samples": len(spectra), "truth": truth}
    return [row | labels for row in table.drop(columns=["q25", "q75"]).to_dict("records")]


def ablation_study(
    model: Iterable[Spectrum], groups: Spectra, synthetic: Spectra, real: Spectra, settings: dict[str, Any]
) -> Study:
    options = settings["igf"]
    n_factors = settings["model"]["n_factors"]
    table = pd.DataFrame(
        [
            *rows_of(MODEL, model, n_factors, options),
            *rows_of(GROUPS, groups.items, 1, options),
            *rows_of(REAL, real.items, None, options),
            *rows_by_tau(SYNTHETIC_BY_TAU, synthetic.items, n_factors, options),
            *rows_by_tau(REAL_BY_TAU, real.items, None, options),
        ]
    )
    data = f"IGF at τ = {options['tau']:g}, k_max = {options['k_max']}. (a), (b), (c): simulated. (d): "
    return Study(table, findings(table), data=data + describe(real.provenance))


def findings(table: pd.DataFrame) -> list[str]:
    """The first is the one that the report's verdict quotes."""
    panels = dict(list(table.groupby("panel")))
    groups, real = (panels[name].set_index("estimator") for name in (GROUPS, REAL))
    return [
        *_in_the_model(panels[MODEL]),
        f"With one global factor beside ten local ones, the mean count is {groups.loc['igf_no_filter', 'mean']:.1f} "
        f"without the filter and {groups.loc['igf', 'mean']:.1f} with it. IGF is exactly right in "
        f"{groups.loc['igf', 'share_exact']:.0%} of draws.",
        "In the real returns the Marčenko-Pastur count has a median of {mp_unit:g}, of {mp_residual:g} with the market "
        "rescaling, and of {mp_median:g} with the median rescaling. The cap brings that to {igf_no_filter:g}, and the "
        "filter to {igf:g}. Without the iteration IGF's median is {igf_no_iteration:g}.".format(**real["median"]),
        _against_tau(panels[SYNTHETIC_BY_TAU], panels[REAL_BY_TAU]),
    ]


def _in_the_model(rows: pd.DataFrame) -> Iterator[str]:
    shares = rows.pivot(index="p", columns="estimator", values="share_exact")
    near, beyond = (min(shares.index, key=lambda p: abs(p - wanted)) for wanted in (_NEAR, _BEYOND))
    at = shares.loc[beyond]
    lead, rescaling = (shares[name].mean() - shares["mp_unit"].mean() for name in ("igf", "mp_median"))
    cause = "Much of IGF's lead in figure 3 comes from rescaling the noise, which its rivals there do not. "
    nearer = shares.loc[near]
    comparison = "IGF still leads" if nearer["igf"] > nearer["mp_residual"] else "IGF does not lead"
    yield (
        f"{cause if 0 < lead < 2 * rescaling else ''}At p = {beyond:g} IGF is exactly right in {at['igf']:.0%} of "
        f"{rows['samples'].max()} draws, and the Marčenko-Pastur count in {at['mp_unit']:.0%}. With the market "
        f"rescaling, 1 − λ₁/p, that count is right in {at['mp_residual']:.0%}. At p = {near:g}, {comparison} it, by "
        f"{nearer['igf']:.0%} to {nearer['mp_residual']:.0%}. The market rescaling is that of Laloux and others; the "
        "paper cites them, but not their rescaling. The paper does not state its rivals' noise variance: that it is 1 "
        "is our reading of the author's earlier code."
    )
    for p in dict.fromkeys([near, beyond]):
        yield (
            "At p = {p:g} the share exactly right goes from {mp_unit:.0%} to {mp_median:.0%} with IGF's own median "
            "rescaling, to {igf_no_filter:.0%} with the iteration too, and to {igf:.0%} with the filter as well. With "
            "the median rescaling the Tracy-Widom count has {tw_median:.0%}."
        ).format(p=p, **shares.loc[p])
    passed = rows.query(f"estimator == 'igf' and p >= {near}")[["weak_passed", "noise_passed"]].mean()
    yield (
        f"From p = {near:g} on, the filter passes {passed['weak_passed']:.0%} of the weak factors' eigenvectors and "
        f"{passed['noise_passed']:.0%} of the leading noise eigenvectors."
    )


def _against_tau(synthetic: pd.DataFrame, real: pd.DataFrame) -> str:
    recovering = synthetic.query("median == truth")["tau"]
    found = (
        f"The synthetic windows' median count is the true one at {len(recovering)} values of τ, from "
        f"{recovering.min():g} to {recovering.max():g}, on a grid that starts at {synthetic['tau'].min():g}."
        if len(recovering)
        else "No τ gives the synthetic windows their true count as the median."
    )
    medians = real.set_index("tau")["median"]
    listed = ", ".join(f"{medians[tau]:g} at {tau:g}" for tau in (0.1, 0.25, 0.28, 0.3, 0.32))
    return f"{found} The real returns' median is {listed}."


def draw(table: pd.DataFrame) -> Figure:
    figure, (exact, mean, groups, real, by_tau) = style.new_figure(7.4, mosaic="ab;cd;ee", height_ratios=(1.5, 1, 1))
    panels = dict(list(table.groupby("panel")))
    for name, look in _LOOKS.items():
        rows = panels[MODEL][panels[MODEL]["estimator"] == name]
        exact.plot(rows["p"], 100 * rows["share_exact"], **look)
        mean.plot(rows["p"], rows["mean"], **look)
    exact.set(title="(a) The paper's model: exactly right", xlabel="Number of assets $p$", ylabel="Draws, %")
    mean.set(title="(b) The same: mean count", xlabel="Number of assets $p$")
    style.whole_counts(mean)

    labels, colors = ([look[key] for look in _LOOKS.values()] for key in ("label", "color"))
    for axes, panel, statistic in ((groups, GROUPS, "mean"), (real, REAL, "median")):
        counts = panels[panel].set_index("estimator").loc[list(_LOOKS), statistic]
        axes.bar_label(axes.barh(labels, counts, color=colors), fmt="%.3g", padding=2)
        axes.set(xlabel=f"{statistic.capitalize()} count", xmargin=0.15, ylim=(len(labels) - 0.4, -0.6))
    groups.set_title("(c) One global factor, ten local")
    real.set_title("(d) The market")
    real.tick_params(labelleft=False)

    for panel, name, color in (
        (SYNTHETIC_BY_TAU, "Synthetic windows", style.GREY),
        (REAL_BY_TAU, "The market", style.BLUE),
    ):
        rows = panels[panel]
        by_tau.plot(rows["tau"], rows["median"], "o-", color=color, markersize=3)
        by_tau.annotate(name, (rows["tau"].iloc[0], rows["median"].iloc[0]), (0, -13), textcoords="offset points")
    by_tau.set(title="(e) IGF's median count against τ", xlabel=r"Participation threshold $\tau$")
    style.whole_counts(by_tau)
    return figure
