"""The flags that choose a method and set its options, all taken from the registry."""

import argparse
from typing import Any

from igf.estimators.options import Option
from igf.estimators.registry import METHODS, options_by_name


def add_method_flags(parser: argparse.ArgumentParser, *, several: bool) -> None:
    listing = f"One of: {', '.join(METHODS)}"
    if several:
        parser.add_argument("--method", action="append", metavar="NAME", help=f"{listing}. Repeat it (default: all)")
    else:
        parser.add_argument("--method", metavar="NAME", help=f"{listing} (default: robust-igf; igf is the paper's)")
    add_option_flags(parser)


def add_option_flags(parser: argparse.ArgumentParser, only: str | None = None) -> None:
    group = parser.add_argument_group("options of the methods")
    for name, takers in options_by_name().items():
        if only:
            if only not in takers:
                continue
            takers = {only: takers[only]}
        option = next(iter(takers.values()))
        flag = option.about.flag or name.replace("_", "-")
        placeholder = "N" if option.kind is int else "X"
        group.add_argument(
            f"--{flag}",
            dest=name,
            type=option.kind,
            choices=option.about.choices,
            metavar=None if option.about.choices else placeholder,
            help=f"{option.about.text} ({_defaults(takers)})".strip().replace("%", "%%"),
        )


def given_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in options_by_name() if (value := getattr(arguments, name, None)) is not None}


def _defaults(takers: dict[str, Option]) -> str:
    """As in ``igf, bai-ng: 15; onatski: 8``."""
    methods_by_default: dict[Any, list[str]] = {}
    for method, option in takers.items():
        methods_by_default.setdefault(option.default, []).append(method)
    return "; ".join(f"{', '.join(methods)}: {default}" for default, methods in methods_by_default.items())
