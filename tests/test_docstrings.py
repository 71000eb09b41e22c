"""Each public name documents its arguments or attributes, and its example runs."""

import dataclasses
import doctest
import inspect
import re

import pytest
import yaml

import igf
from project import ROOT

PUBLIC = {name: getattr(igf, name) for name in (*igf.__all__, "SkfolioCovariance")}
NAMES = [name for name, thing in PUBLIC.items() if thing.__module__ != "igf.errors"]
RESULTS = {"Calibration", "Explanation", "FactorCount", "HiddenFactors", "Risk", "Spectrum"}
#: What estimators hand to each other, and users reach by other attributes.
INNER = {"FactorCount": {"spectrum", "verdicts", "vectors", "factors"}, "Explanation": {"covariance_parts", "fit"}}


@pytest.mark.parametrize("name", sorted(set(NAMES) - RESULTS))
def test_every_argument_is_documented_and_the_example_runs(name):
    text = inspect.getdoc(PUBLIC[name])
    entries = re.findall(r"^(?:\*\*(\w+)|([\w, ]+) : .*)$", text.partition("Parameters\n")[2], re.MULTILINE)
    assert set(inspect.signature(PUBLIC[name]).parameters) <= set(re.findall(r"\w+", str(entries)))
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, name, None, 0))
    assert result.attempted and not result.failed


@pytest.mark.parametrize("name", sorted(RESULTS))
def test_every_field_of_a_result_is_documented(name):
    fields = {field.name for field in dataclasses.fields(PUBLIC[name])} - INNER.get(name, set())
    assert fields <= set(re.findall(r"\w+", PUBLIC[name].__doc__.partition("Attributes\n")[2]))


def test_the_citation_has_the_packages_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_bytes())["version"] == igf.__version__
