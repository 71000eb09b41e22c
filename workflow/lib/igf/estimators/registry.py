"""The estimators by name."""

import difflib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from igf.core.laws.onatski import MOST_FACTORS
from igf.errors import OptionError
from igf.estimators.adjusted_correlation import adjusted_correlation
from igf.estimators.bai_ng import bai_ng
from igf.estimators.edge_distribution import edge_distribution
from igf.estimators.eigenvalue_ratio import eigenvalue_ratio
from igf.estimators.gavish_donoho import gavish_donoho
from igf.estimators.growth_ratio import growth_ratio
from igf.estimators.igf import igf
from igf.estimators.kritchman_nadler import kritchman_nadler
from igf.estimators.marchenko_pastur import marchenko_pastur
from igf.estimators.onatski import onatski
from igf.estimators.options import Option, options_of
from igf.estimators.parallel_analysis import parallel_analysis
from igf.estimators.result import Count
from igf.estimators.robust_igf import robust_igf
from igf.estimators.tracy_widom import tracy_widom

Question = Literal["noise", "strong", "global"]


@dataclass(frozen=True)
class Method:
    """`estimate` takes a spectrum, then the standardised returns if it `needs_scores`, then its options.

    One that `takes_gaps` gets no spectrum, since returns with gaps have none.
    """

    estimate: Callable[..., Count]
    #: What it counts: every component above the "noise", only the "strong" ones, or the "global" ones.
    question: Question = "noise"
    needs_complex: bool = False
    needs_scores: bool = False
    #: Whether it can count returns with gaps, for which its result must have `factors`.
    takes_gaps: bool = False
    #: The largest k_max that it can take, if there is one.
    highest_k_max: int | None = None

    @property
    def defaults(self) -> dict[str, Any]:
        return {option.name: option.default for option in options_of(self.estimate)}


METHODS = {
    "igf": Method(igf, "global"),
    "marchenko-pastur": Method(marchenko_pastur),
    "tracy-widom": Method(tracy_widom),
    "onatski": Method(onatski, "strong", needs_complex=True, highest_k_max=MOST_FACTORS),
    "bai-ng": Method(bai_ng, "strong"),
    "eigenvalue-ratio": Method(eigenvalue_ratio, "strong"),
    "growth-ratio": Method(growth_ratio, "strong"),
    "edge-distribution": Method(edge_distribution, "strong"),
    "kritchman-nadler": Method(kritchman_nadler),
    "adjusted-correlation": Method(adjusted_correlation),
    "gavish-donoho": Method(gavish_donoho),
    "parallel-analysis": Method(parallel_analysis, needs_scores=True),
    "robust-igf": Method(robust_igf, "global", needs_scores=True, takes_gaps=True),
}


def options_by_name() -> dict[str, dict[str, Option]]:
    """Each option that some method takes, as each of those methods has it."""
    takers: dict[str, dict[str, Option]] = {}
    for name, method in METHODS.items():
        for option in options_of(method.estimate):
            takers.setdefault(option.name, {})[name] = option
    return takers


def lookup(name: str) -> Method:
    if name not in METHODS:
        close = difflib.get_close_matches(str(name).lower(), METHODS, 1)
        hint = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(METHODS)}."
        raise OptionError(f"There is no method {name!r}. {hint}")
    return METHODS[name]


def chosen_method(method: str | None, options: dict[str, Any], *, is_matrix: bool = False) -> str:
    """The one that was asked for, or else ours. Ours needs the returns, so a matrix gets the paper's."""
    others = sorted(set(options) & set(options_by_name()) - set(METHODS["robust-igf"].defaults))
    if method is None and not is_matrix and others:
        taker = next(iter(options_by_name()[others[0]]))
        raise OptionError(
            f"{others[0]} is not an option of the default method, robust-igf. Leave it out, or choose a method that "
            f'has it: --method {taker} (method="{taker}").'
        )
    method = method or ("igf" if is_matrix else "robust-igf")
    check_options([method], options)
    return method


def check_options(names: list[str], options: dict[str, Any]) -> None:
    """Refuse an option that none of these methods takes."""
    known = {option for name in names for option in lookup(name).defaults}
    if unknown := sorted(set(options) - known):
        takes = f"its options are {', '.join(sorted(known))}" if known else "it has none"
        raise OptionError(f"{unknown[0]} is not an option of {' or '.join(names)}; {takes}.")
