"""Imports point one way: studies, then replication, then sources, then the library."""

import ast
import re

import pytest

from project import ROOT

PACKAGE = ROOT / "workflow/lib/igf"
LAYERS = {"sources": 1, "replication": 2, "studies": 3}
#: The commands that reach past the library, and how far.
COMMANDS = {"cli/reproduce.py": "replication", "cli/download.py": "sources"}


def imported_parts(source):
    """The parts of the package that `source` imports, in functions too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would also escape the rules' digests"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("igf."))


def reaching_up(name, source):
    own = LAYERS.get(COMMANDS.get(name, name.split("/")[0]), 0)
    return [part for part in imported_parts(source) if LAYERS.get(part, 0) > own]


def test_no_module_imports_from_a_layer_above_it():
    sources = {path.relative_to(PACKAGE).as_posix(): path.read_bytes() for path in PACKAGE.rglob("*.py")}
    assert {name.split("/")[0] for name in sources} > set(LAYERS)
    assert {name: parts for name, source in sources.items() if (parts := reaching_up(name, source))} == {}


@pytest.mark.parametrize(
    ("name", "source"),
    [
        ("api/counting.py", "def f():\n from igf.sources.cache import PriceCache"),
        ("sources/cache.py", "import igf.replication.store"),
        ("replication/report/page.py", "from igf import studies"),
    ],
)
def test_each_form_of_import_is_seen(name, source):
    assert reaching_up(name, source)


def test_each_script_is_in_the_folder_of_the_rule_file_that_runs_it():
    for script in (ROOT / "scripts").rglob("*.py"):
        rules = (ROOT / f"workflow/rules/{script.parent.name}.smk").read_text(encoding="utf-8")
        assert f"scripts/{script.parent.name}/{script.name}" in rules


def test_the_papers_estimator_imports_nothing_of_ours():
    seen, waiting = set(), {"igf.estimators.igf"}
    while waiting:
        seen.add(name := waiting.pop())
        path = PACKAGE.parent / f"{name.replace('.', '/')}.py"
        source = path.read_text(encoding="utf-8") if path.exists() else ""
        for module, names in re.findall(r"from (igf[\w.]*) import (.*)", source):
            waiting |= {module, *(f"{module}.{one}" for one in names.split(", "))} - seen
    assert "igf.estimators.result" in seen and not [name for name in seen if "robust" in name]
