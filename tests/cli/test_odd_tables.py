"""No table ends in a traceback, and no library's warning leaks out."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import igf
from igf.cli.main import main

SPOILERS = {
    "sparse": lambda table, rng: table.mask(rng.random(table.shape) < rng.choice([0.3, 0.7, 0.95])),
    "all gaps": lambda table, rng: table * np.where(rng.random(table.shape[1]) < rng.choice([0.5, 1]), np.nan, 1),
    "copies": lambda table, rng: table.iloc[:, rng.integers(min(3, table.shape[1]), size=table.shape[1])].set_axis(
        table.columns, axis=1
    ),
    "units": lambda table, rng: table * 10.0 ** rng.choice([-200, -30, -12, 0, 12, 30, 200], table.shape[1]),
    "constant": lambda table, rng: table ** (rng.random(table.shape[1]) < 0.5),
    "whole": lambda table, rng: table.round(),
    "outlier": lambda table, rng: table.mask(rng.random(table.shape) < 0.01, rng.choice([0, 1e9, np.inf])),
    "blocks": lambda table, rng: table.mask(
        np.add.outer(np.arange(len(table)) < len(table) / 2, np.arange(table.shape[1])) % 2 == 0
    ),
    "no dates": lambda table, rng: table.reset_index(drop=True),
}


def odd_table(rng, *, as_returns):
    n_days, n_assets = rng.choice([0, 1, 3, 11, 12, 30, 70, 150, 150]), rng.choice([1, 2, 2, 3, 8, 8, 40])
    returns = 0.02 * (
        rng.standard_normal((n_days, n_assets)) + rng.choice([0, 1, 1000]) * rng.standard_normal((n_days, 1))
    )
    returns = returns / max(10 * np.abs(returns).max(initial=0), 1)
    values = returns if as_returns else 50 * np.exp(returns.cumsum(axis=0))
    table = pd.DataFrame(values, pd.bdate_range("2020-01-01", periods=n_days)).add_prefix("S")
    with np.errstate(all="ignore"):
        for name in rng.choice(list(SPOILERS), rng.integers(3), replace=False):
            table = SPOILERS[name](table, rng)
    return table


@pytest.mark.sweep
@pytest.mark.parametrize("seed", [*range(150), 780])
def test_an_answer_or_one_line(seed, tmp_path, capsys):
    rng = np.random.default_rng(seed)
    as_returns = rng.random() < 0.5
    table = odd_table(rng, as_returns=as_returns)
    table.to_csv(path := str(tmp_path / "data.csv"))
    options = ["--returns"] if as_returns else [[], [], ["--differences"], ["--frequency", "weekly"]][rng.integers(4)]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for command in (["explain", "--half-life", "auto"], ["count"]):
            status, printed = main([*command, path, "--json", *options]), capsys.readouterr()
            if status:
                assert status == 2 and printed.err.splitlines()[-1].startswith("igf: error: ")
            else:
                assert "NaN" not in printed.out
                assert all(hasattr(igf, warning["name"]) for warning in json.loads(printed.out)["warnings"]), (
                    printed.err
                )
        for function in (igf.explain, igf.count_factors):
            try:
                found = function(table if as_returns else igf.log_returns(table, fill=function is not igf.explain))
            except igf.IgfError:
                continue
            assert str(found) and (function is not igf.explain or np.isfinite(found.correlation).all(axis=None))
    assert [(w.filename, w.lineno, str(w.message)) for w in caught if not issubclass(w.category, igf.IgfWarning)] == []
