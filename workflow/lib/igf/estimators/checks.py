"""Checks of the options that several estimators share."""

from numbers import Integral, Real

import numpy as np

from igf.errors import OptionError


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
