"""The whole replication at a small size. It is not marked slow, so that `make test` fails if any of its jobs does."""

import re

import numpy as np
import pytest
from PIL import Image

from project import ROOT, Project


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("default"))
    project.run()
    return project


@pytest.mark.parametrize("number", range(1, 9))
def test_each_figure_is_drawn(project, number):
    (picture,) = project.folder.glob(f"figures/fig{number}_*.png")
    assert picture.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    with Image.open(picture) as image:
        saturation = np.asarray(image.convert("HSV"))[..., 1]
    assert (saturation > 100).mean() > 0.001  # axes and text are black, and only data have colour


def test_the_claims_are_judged(project):
    claims = project.table("claims.csv").set_index("id")
    assert len(claims) == 55
    assert claims.loc["sp500_median", ["measured", "verdict"]].tolist() == ["7", "reproduced"]


def test_the_manual_explains_every_column(project):
    explained = set(re.findall(r"`([\w./]+)`", (ROOT / "docs/tables.md").read_text(encoding="utf-8")))
    results = project.folder / "results"
    tables = [path.relative_to(results).as_posix() for path in results.rglob("*.csv") if "reference" not in path.parts]
    assert len(tables) > 10 and set(tables) <= explained
    for name in tables:
        stems = {re.sub(r"(_exact|_sd|_ci95)+$", "", column) for column in project.table(name).columns}
        assert {re.sub(r"^(lambda|pr)_\d+", r"\1_k", stem) for stem in stems} <= explained, name


def test_the_report_has_every_figure_and_claim(project):
    page = (project.folder / "results/report.html").read_text(encoding="utf-8")
    assert page.count("data:image/png;base64,") >= 8
    assert "a median of 7 global factors in the S&amp;P 500, is reproduced" in page
    assert (project.folder / "results/summary.txt").read_text(encoding="utf-8").startswith("55 claims")
