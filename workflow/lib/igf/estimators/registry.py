"""The estimators by name."""

import difflib
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from igf.errors import OptionError
from igf.estimators.igf import igf
from igf.estimators.marchenko_pastur import marchenko_pastur
from igf.estimators.onatski import onatski
from igf.estimators.result import Count
from igf.estimators.tracy_widom import tracy_widom
from igf.laws.onatski import MOST_FACTORS


@dataclass(frozen=True)
class Method:
    """`estimate` takes a spectrum, then the standardised returns if it `needs_scores`, then its options."""

    estimate: Callable[..., Count]
    needs_complex: bool = False
    needs_scores: bool = False
    #: The largest k_max that it can take, if there is one.
    highest_k_max: int | None = None

    @property
    def defaults(self) -> dict[str, Any]:
        parameters = inspect.signature(self.estimate).parameters.values()
        return {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}


METHODS = {
    "igf": Method(igf),
    "marchenko-pastur": Method(marchenko_pastur),
    "tracy-widom": Method(tracy_widom),
    "onatski": Method(onatski, needs_complex=True, highest_k_max=MOST_FACTORS),
}


def lookup(name: str) -> Method:
    if name not in METHODS:
        close = difflib.get_close_matches(str(name).lower(), METHODS, 1)
        hint = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(METHODS)}."
        raise OptionError(f"There is no method {name!r}. {hint}")
    return METHODS[name]


def check_options(names: list[str], options: dict[str, Any]) -> None:
    """Refuse an option that none of these methods takes."""
    known = {option for name in names for option in lookup(name).defaults}
    if unknown := sorted(set(options) - known):
        takes = f"its options are {', '.join(sorted(known))}" if known else "it has none"
        raise OptionError(f"{unknown[0]} is not an option of {' or '.join(names)}; {takes}.")
