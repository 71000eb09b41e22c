"""The ablation's table, and what it shows."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from igf.replication.run.source import describe
from igf.replication.store import Spectra
from igf.spectral.spectrum import Spectrum
from igf.studies.ablation.counts import GROUPS, MODEL, REAL, REAL_BY_TAU, SYNTHETIC_BY_TAU, rows_by_tau, rows_of
from igf.studies.study import Study

#: The paper says that IGF recovers K at the first size. At the second, its rivals' counts begin to.
_NEAR, _BEYOND = 400, 600


def ablation_study(
    model: Iterable[Spectrum], groups: Spectra, synthetic: Spectra, real: Spectra, settings: dict[str, Any]
) -> Study:
    options, n_factors = settings["igf"], settings["model"]["n_factors"]
    table = pd.DataFrame(
        [
            *rows_of(MODEL, model, n_factors, options),
            *rows_of(GROUPS, groups.items, 1, options),
            *rows_of(REAL, real.items, None, options),
            *rows_by_tau(SYNTHETIC_BY_TAU, synthetic.items, n_factors, options),
            *rows_by_tau(REAL_BY_TAU, real.items, None, options),
        ]
    )
    data = f"IGF at τ = {options['tau']:g}, k_max = {options['k_max']}. (a), (b), (c): simulated. Real returns: "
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
        "In the real returns the Marčenko-Pastur count has a median of {mp_unit:g}, and of {mp_residual:g} and "
        "{mp_median:g} when rescaled by 1 − λ₁/p and by the median. The cap brings that to {igf_no_filter:g}, and the "
        "filter to {igf:g}. Without the iteration IGF's median is {igf_no_iteration:g}.".format(**real["median"]),
        _against_tau(panels[SYNTHETIC_BY_TAU], panels[REAL_BY_TAU]),
    ]


def _in_the_model(rows: pd.DataFrame) -> Iterator[str]:
    shares = rows.pivot(index="p", columns="estimator", values="share_exact")
    near, beyond = (min(shares.index, key=lambda p: abs(p - wanted)) for wanted in (_NEAR, _BEYOND))
    at = shares.loc[beyond]
    lead, rescaling = (shares[name].mean() - shares["mp_unit"].mean() for name in ("igf", "mp_median"))
    cause = "IGF's lead in figure 3 comes from rescaling the noise, which its rivals are denied. "
    yield (
        f"{cause if 0 < lead < 2 * rescaling else ''}At p = {beyond:g} IGF is exactly right in {at['igf']:.0%} of "
        f"{rows['samples'].max()} draws, and the Marčenko-Pastur count in {at['mp_unit']:.0%}. With the rescaling "
        f"1 − λ₁/p, which the paper itself cites, that count is right in {at['mp_residual']:.0%}."
    )
    for p in dict.fromkeys([near, beyond]):
        yield (
            "At p = {p:g} the share exactly right goes from {mp_unit:.0%} to {mp_median:.0%} with the rescaling, to "
            "{igf_no_filter:.0%} with the iteration too, and to {igf:.0%} with the filter as well. The rescaled "
            "Tracy-Widom count has {tw_median:.0%}."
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
