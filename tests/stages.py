"""The README's picture of the stages, from the default target's rules. Run this file to draw it again with Graphviz."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from project import ROOT

PICTURE = ROOT / "docs/images/stages.png"


def rule_graph():
    """Each rule's name by its number, and the pairs of numbers of which the first feeds the second."""
    with tempfile.TemporaryDirectory() as folder:
        command = [Path(sys.executable).with_name("snakemake"), "--rulegraph", "--directory", folder]
        graph = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    return dict(re.findall(r'(\d+)\[label = "(\w+)"', graph)), re.findall(r"(\d+) -> (\d+)", graph)


def stages_as_dot():
    """A stage is a file of rules. An arrow that two others imply is left out."""
    names, feeds = rule_graph()
    stage_of = {
        rule: path.stem
        for path in (ROOT / "workflow/rules").glob("*.smk")
        for rule in re.findall(r"^rule (\w+):", path.read_text(encoding="utf-8"), re.MULTILINE)
    }
    stages = {number: stage_of[name] for number, name in names.items() if name != "all"}
    arrows = {(stages[first], stages[then]) for first, then in feeds if then in stages}
    arrows = {(first, then) for first, then in arrows if first != then}
    implied = {(first, last) for first, middle in arrows for start, last in arrows if start == middle}
    lines = [
        "digraph stages {",
        "rankdir=LR nodesep=0.12 ranksep=0.5 dpi=130",
        'node [shape=box style="rounded,filled" fillcolor="#e8f1f8" color="#0072b2" fontname=Helvetica height=0.3]',
        'edge [color="#777777" arrowsize=0.7]',
        *(f"{first} -> {then}" for first, then in sorted(arrows - implied)),
        "}\n",
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    PICTURE.with_suffix(".dot").write_text(stages_as_dot(), encoding="utf-8")
    subprocess.run(["dot", "-Tpng", "-o", PICTURE, PICTURE.with_suffix(".dot")], check=True)
