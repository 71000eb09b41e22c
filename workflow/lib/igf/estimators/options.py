"""An estimator's options, and checks of their values. Its signature gives each a type, a default and a description."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Annotated, Any, get_args, get_origin

import numpy as np

from igf.errors import OptionError


@dataclass(frozen=True)
class About:
    """What the command line says of an option. Its flag is the option's own name unless `flag` gives another."""

    text: str = ""
    choices: tuple[str, ...] | None = None
    flag: str = ""


@dataclass(frozen=True)
class Option:
    name: str
    default: Any
    #: Turns a word of the command line into a value.
    kind: Callable[[str], Any]
    about: About


KMax = Annotated[int, About("most components to examine")]
Alpha = Annotated[float, About("significance level")]
Seed = Annotated[int | np.random.Generator, About("seed of the random draws", flag="seed")]
Draws = Annotated[int, About("number of random draws", flag="draws")]
TAU = About("least spread of a global factor: PR/p for igf, and the share of the assets it moves for robust-igf")


def options_of(estimate: Callable[..., Any]) -> list[Option]:
    options = []
    for parameter in inspect.signature(estimate).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY:
            is_described = get_origin(parameter.annotation) is Annotated
            kind, about = get_args(parameter.annotation) if is_described else (parameter.annotation, About())
            first_of_union = next(iter(get_args(kind)), kind)
            options.append(Option(parameter.name, parameter.default, first_of_union, about))
    return options


def check_whole(name: str, value: int, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or value < least:
        raise OptionError(f"{name} must be a whole number, at least {least}; got {value!r}.")


def check_positive(name: str, value: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
        raise OptionError(f"{name} must be a number above 0; got {value!r}.")


def check_tau(tau: float, meaning: str = "a threshold on PR/p") -> None:
    if not isinstance(tau, Real) or not 0 <= float(tau) <= 1:
        raise OptionError(f"tau is {meaning} and must lie between 0 and 1; got {tau!r}.")


def check_alpha(alpha: float) -> None:
    if not isinstance(alpha, Real) or not 0 < float(alpha) < 1:
        raise OptionError(f"alpha must lie strictly between 0 and 1 (0.05 is 5%); got {alpha!r}.")


def check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise OptionError(f"{name} must be one of {', '.join(choices)}; got {value!r}.")


def as_generator(rng: int | np.random.Generator | np.random.RandomState) -> np.random.Generator:
    if isinstance(rng, np.random.RandomState):
        return np.random.default_rng(rng.randint(2**31))
    if not isinstance(rng, np.random.Generator):
        check_whole("The seed (rng)", rng, 0)
    return np.random.default_rng(rng)
