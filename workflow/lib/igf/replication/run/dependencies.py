"""Which of this package's files a script uses, so that editing one reruns exactly what depends on it."""

import ast
import os
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]


def lend_to_jobs(library: Path) -> None:
    """Make jobs import from `library` before any installed copy. Snakemake hands them `os.environ`."""
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(library), os.environ.get("PYTHONPATH")]))


def modules_used_by(script: Path) -> list[str]:
    """The paths of the modules that `script` imports from this package, directly or not."""
    found: set[Path] = set()
    waiting = [script]
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(map(str, found))


def modules_behind(module: str) -> list[str]:
    """The path of a module, named as for an import, and of those that it imports."""
    return [str(_path(module)), *modules_used_by(_path(module))]


def _path(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@cache
def _imports(source: Path) -> frozenset[Path]:
    names = []
    for node in ast.walk(ast.parse(source.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    paths = (_path(name) for name in names if name.startswith("igf."))
    # Listing the folder, since a file system that ignores case would take the class Spectrum for spectrum.py.
    return frozenset(path for path in paths if path.parent.is_dir() and path in set(path.parent.iterdir()))
