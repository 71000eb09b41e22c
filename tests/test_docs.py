"""The manual's examples run and its links lead somewhere. `console` blocks need a network or a cluster."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import stages
from igf.cli.main import main
from project import ROOT, Project, follow, synthetic_prices

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]
#: The pages of separate examples. One whose steps build on each other has a test that follows it.
EXAMPLES = [page for page in PAGES if page.name not in ("your-market.md", "walk-through.md")]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def is_workflow(words):
    return words[0] == "snakemake" or words[:2] == ["igf", "reproduce"]


LINES = sorted({line for page in EXAMPLES for block in blocks(page, "sh") for line in block.splitlines()})
COMMANDS = [words for line in LINES if (words := shlex.split(line, comments=True))]


def name(value):
    return " ".join(value) if isinstance(value, list) else str(value.relative_to(ROOT))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working directory with the files that the examples name."""
    prices = synthetic_prices(600, 60)
    prices.to_csv(tmp_path / "prices.csv")
    np.log(prices).diff().iloc[1:].to_csv(tmp_path / "returns.csv")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", [page for page in EXAMPLES if blocks(page, "python")], ids=name)
def test_python_examples_run(page, folder, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


def test_the_first_example_is_five_lines_and_prints_what_the_readme_says(capsys):
    example = blocks(ROOT / "README.md", "python")[0]
    exec(example, {})
    assert len([line for line in example.splitlines() if line]) <= 5
    assert capsys.readouterr().out.strip() == example.rsplit("# ", 1)[1].strip()


def test_the_walk_through_prints_and_draws_what_it_shows(tmp_path):
    page = ROOT / "docs/walk-through.md"
    follow(page, tmp_path)
    pictures = re.findall(r"images/walk_(\w+\.png)", page.read_text(encoding="utf-8"))
    assert sorted(pictures) == sorted(path.name for path in tmp_path.glob("*.png"))
    for picture in pictures:
        drawn, shown = (thumbnail(path) for path in (tmp_path / picture, ROOT / f"docs/images/walk_{picture}"))
        assert np.corrcoef(drawn, shown)[0, 1] > 0.98, picture
    assert "Energy" in (tmp_path / "report.html").read_text(encoding="utf-8")


def thumbnail(path):
    """Coarse enough that another version's fonts do not matter."""
    with Image.open(path) as image:
        return np.ravel(image.convert("L").resize((48, 24)))


@pytest.mark.sweep
@pytest.mark.parametrize("words", [w for w in COMMANDS if w[0] == "igf" and not is_workflow(w)], ids=name)
def test_commands_run(words, folder, capsys):
    if "synthetic_prices.csv" in words:
        main(["example"])
        capsys.readouterr()
    assert main(words[1:]) == 0
    assert capsys.readouterr().out
    assert all((folder / word).stat().st_size for word in words if word.endswith((".csv", ".png", ".html")))


@pytest.mark.slow
@pytest.mark.parametrize("words", list(filter(is_workflow, COMMANDS)), ids=name)
def test_workflow_commands_plan_their_jobs(words, folder):
    """Planned and not run, since by default they ask Yahoo. Other tests run the same rules."""
    main(["example"])
    if words[0] == "snakemake":
        Project(folder)
    start = 1 if words[0] == "snakemake" else 2
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = [*words[:start], "--dry-run", *words[start:]]
    done = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert re.search(r"^total +\d+$", done.stdout + done.stderr, re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_resolve(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_picture_of_the_stages_is_that_of_the_rules():
    assert stages.PICTURE.with_suffix(".dot").read_text(encoding="utf-8") == stages.stages_as_dot()


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []
