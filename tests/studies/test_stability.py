import numpy as np
import pandas as pd
import pytest

from igf.studies.stability import draw, follow, stability_study
from igf.studies.study import study_figure


@pytest.mark.slow
def test_a_lasting_factor_is_told_from_one_episodes(rng):
    days = pd.bdate_range("2010-01-01", periods=2000)
    factors = pd.DataFrame(rng.standard_normal((2000, 3)), days, ["Market", "Value", "Crisis"])
    loadings = np.c_[rng.normal(1, 0.2, 80), rng.normal(0, 0.6, 80), rng.normal(0, 0.4, 80)]
    acting = factors.assign(Crisis=factors["Crisis"] * (np.arange(2000) >= 1500))
    returns = acting @ loadings.T + rng.standard_normal((2000, 80))
    table = follow(returns, factors, pd.Series(None, returns.columns, object), {"tau": 0.2, "k_max": 15})
    for _, rows in table.query("question == 'period'").groupby("method"):
        shares = rows.groupby(rows["name"].str.lstrip("−"))["found_in"].agg(["mean", "size"])
        assert shares.loc[["Market", "Value", "Crisis"]].to_numpy().tolist() == [[1, 4], [1, 4], [0, 1]]
    ours = table.query("method == 'robust-igf'").set_index("setting")["count"]
    assert (ours[250], ours[2000], ours["weekly"]) == (2, 3, 3)
    study = stability_study([("Synthetic", table), ("none", pd.DataFrame())])
    assert len(study.findings) == 2 and study_figure(draw, study.table, {"data": study.data}).axes
    overall = stability_study([("One", table), ("Another", table)]).findings[1]
    assert overall.startswith("All markets, robust-igf") and "in 2 of 2 markets" in overall
    assert "the first factor in 100% of cases, and a later one in 80%" in overall
