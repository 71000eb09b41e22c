import numpy as np
import pandas as pd
import pytest

import igf

pytestmark = pytest.mark.filterwarnings("ignore::igf.IgfWarning")
DAYS = pd.bdate_range("2020-01-01", periods=700)


def with_a_break(changes, rng):
    betas = rng.normal(1, 0.2, 150) + np.outer(np.arange(700) >= 250, changes)
    returns = rng.standard_normal((700, 1)) * betas + rng.standard_normal((700, 150))
    return pd.DataFrame(returns, DAYS).add_prefix("<S>")


def test_it_says_when_the_betas_moved_by_how_much_and_whose_most(rng):
    changes = np.r_[1.2, -1.2, rng.normal(0, 0.3, 148)]
    found = igf.explain(with_a_break(changes, rng))
    move = found.beta_moves.loc["G1"]
    assert found.n_global == 1 and abs(DAYS.get_loc(move["date"]) - 250) <= 15
    assert move["size"] == pytest.approx(changes.std() * np.sqrt(250 * 450) / 700, rel=0.2)
    assert (move["rose"][0], move["fell"][0]) == ("<S>0", "<S>1")
    assert found.beta_paths["<S>0"].iloc[400:].mean() > found.beta_paths["<S>0"].iloc[:200].mean() + 0.7
    assert "The betas on G1 moved" in found.summary()
    page = found.to_html()
    assert "Betas that moved" in page and "rose most for &lt;S&gt;0" in page


def test_steady_betas_get_no_word(rng):
    found = igf.explain(with_a_break(np.zeros(150), rng))
    assert found.beta_moves.empty and "betas" not in found.summary() and "Betas that moved" not in found.to_html()
