"""An estimator's options, as its signature gives them: keyword-only, annotated with a type and a description."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin

import numpy as np


@dataclass(frozen=True)
class About:
    """What the command line says of an option. Its flag is the option's own name unless `flag` gives another."""

    text: str = ""
    choices: tuple[str, ...] | None = None
    flag: str = ""
    #: The value that a default of None stands for.
    none_means: float | None = None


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
DRAWS = About("number of random draws; robust-igf makes none", flag="draws")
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
