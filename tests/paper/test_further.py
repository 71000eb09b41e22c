"""The setting `estimators`: further methods, ours by name or a function in the user's file."""

import numpy as np
import pytest

import igf
from igf.core.spectrum import decompose
from igf.errors import OptionError
from igf.estimators.registry import METHODS
from igf.paper.common.counting import PaperEstimators
from igf.paper.common.further import check_estimators, columns, counters

RETURNS = igf.BrownHarding(factor_variance=0.004, loading_variance=0.5).sample(200, 60, np.random.default_rng(0))
SPECTRUM = decompose(RETURNS, n_vectors=16)
ON_SPECTRA = [name for name, method in METHODS.items() if not method.needs_scores]


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path / "mine.py"


@pytest.mark.parametrize("name", ON_SPECTRA)
def test_a_method_of_ours_counts_as_it_does_in_the_library(name):
    check_estimators([name], SPECTRUM)
    counts = PaperEstimators(further=counters([name])).counts(SPECTRUM)
    assert counts[name.replace("-", "_")] == igf.count_factors(RETURNS, method=name).n_factors


def test_a_users_function_gets_a_column_and_cannot_spoil_the_others(mine):
    mine.with_name("helper.py").write_text("LEVEL = 1")
    mine.write_text(
        "from helper import LEVEL\n"
        "def spoils(s):\n    s.eigenvalues[:] = 0\n    return 0\n"
        "def kaiser(s, level=LEVEL):\n    return (s.eigenvalues > level).sum()\n"
    )
    counts = PaperEstimators(further=counters(["mine.py:spoils", "mine.py:kaiser"])).counts(SPECTRUM)
    assert counts["kaiser"] == (np.linalg.eigvalsh(np.corrcoef(RETURNS.T)) > 1).sum() > 0
    assert list(columns(["igf", "bai-ng", "a/b.py:f"])) == ["bai_ng", "f"]


@pytest.mark.parametrize(
    ("entries", "code", "message"),
    [
        (["parallel-analysis"], "", "needs the returns.*igf rolling FILE --method parallel-analysis.*bai-ng"),
        (["baing"], "", "Did you mean bai-ng"),
        (["mine.py"], "", "Write mine.py:FUNCTION"),
        (["gone.py:f"], "", "no Python file 'gone.py'"),
        (["mine.py:f"], "def g(s): return 1", "has no function f"),
        (["mine.py:f"], "\nimport nothing_of_the_kind", "does not run: ModuleNotFoundError in line 2"),
        (["mine.py:f"], "def f(s, returns): return 1", "must take one argument"),
        (["mine.py:f"], "def f(s): return s.returns", "A Spectrum has only n_observations, n_assets, eigenvalues"),
        (["mine.py:f"], "def f(s):\n    return 1 / 0", "ZeroDivisionError in line 2"),
        (["mine.py:f"], "def f(s): return 2.5", "gave 2.5.*whole number"),
        (["mine.py:f"], "def f(s): pass", "gave None"),
        (["mine.py:f"], "def f(s): return float('nan')", "gave nan"),
        (["mine.py:igf"], "def igf(s): return 1", "the column igf .* is taken"),
        (["bai-ng", "mine.py:bai_ng"], "def bai_ng(s): return 1", "the column bai_ng .* is taken"),
    ],
)
def test_what_would_fail_in_a_job_is_refused_in_one_line(mine, entries, code, message):
    mine.write_text(code)
    with pytest.raises(OptionError, match=message) as raised:
        check_estimators(entries, SPECTRUM)
    assert "\n" not in str(raised.value)
