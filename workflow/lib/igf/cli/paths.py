"""A command's files, checked before the work and not after it."""

import os
from argparse import Namespace
from pathlib import Path

from igf.errors import DataError, OptionError

OUTPUTS = ("output", "plot", "loadings", "factor_returns", "html", "covariance", "betas", "residuals")
_INPUTS = ("file", "groups", "weights", "benchmark", "like")
_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def check_paths(arguments: Namespace) -> None:
    if arguments.plot and Path(arguments.plot).suffix.lower() not in _PLOT_SUFFIXES:
        raise OptionError(f"--plot takes a name that ends in {', '.join(_PLOT_SUFFIXES)}; got {arguments.plot}.")
    given = [(name, getattr(arguments, name, None)) for name in _INPUTS]
    given += [("known", path) for path in getattr(arguments, "known", None) or ()]
    taken = [(name, Path(path).expanduser().resolve()) for name, path in given if path]
    for name, path in given[1:]:
        if path and not os.access(Path(path).expanduser(), os.R_OK):
            first_day = " On the first day, leave it out." if name == "like" else ""
            raise DataError(f"{path}: there is no such file to read for --{name}. Check the path.{first_day}")
    for name in OUTPUTS:
        if not (path := getattr(arguments, name, None)):
            continue
        target = Path(path).resolve()
        others = [other for use, other in taken if (use, name) != ("like", "loadings")]
        is_taken = any(_is_same(target, other) for other in others)
        is_in_input = target.exists() and any(_is_same(target.parent, other) for other in others)
        if target.is_dir() or is_taken or is_in_input:
            raise OptionError(f"{path} is a folder, the input or another output. Give a new file's name.")
        folder = next(parent for parent in target.parents if parent.exists())
        if not (folder.is_dir() and os.access(folder, os.W_OK)) or any(other in target.parents for other in others[1:]):
            raise OptionError(f"{path} cannot be written. Check the path, and that you may write to its folder.")
        taken.append((name, target))


def _is_same(path: Path, other: Path) -> bool:
    """Two names may be one file: by a hard link, or where the file system ignores case."""
    return path.samefile(other) if path.exists() and other.exists() else path == other
