"""Imports point one way, and the package has the paper's stages."""

import ast
import re

from project import ROOT

PACKAGE = ROOT / "workflow/lib/igf"
#: A part may import only those after it.
PARTS = "studies paper sources cli api explaining risk estimators reading returns output core errors".split()
#: The commands that reach past the library, and how far.
COMMANDS = {"cli/reproduce.py": "paper", "cli/download.py": "sources"}


def imported_parts(path):
    """The parts of the package that a module imports, in functions too."""
    names = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "a relative import would also escape the rules' digests"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("igf.")} - {"__version__"}


def test_no_module_imports_from_a_part_above_it():
    for path in PACKAGE.glob("*/**/*.py"):
        name = path.relative_to(PACKAGE).as_posix()
        highest = COMMANDS.get(name, name.split("/")[0])
        assert imported_parts(path) <= set(PARTS[PARTS.index(highest) :]), name


def test_numerical_code_reads_no_file():
    for path in [*PACKAGE.glob("risk/*.py"), *PACKAGE.glob("estimators/**/*.py")]:
        assert "reading" not in imported_parts(path), path


def test_each_stage_of_the_paper_has_a_rule_file_and_scripts_of_its_name():
    stages = {path.stem for path in (PACKAGE / "paper").iterdir()} - {"__init__", "__pycache__", "common"}
    assert stages == {"data", "scaling", "calibration", "windows", "appendices", "figures", "claims", "report"}
    for stage in stages:
        assert (ROOT / f"workflow/rules/{stage}.smk").is_file() and (ROOT / "scripts" / stage).is_dir()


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
