import tracemalloc
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.decomposition import PCA
from sklearn.utils.estimator_checks import check_estimator

import igf
from igf.core.model import as_visible_at
from igf.core.spectrum import decompose
from igf.estimators import decomposition
from igf.estimators.igf import igf as papers_igf
from igf.estimators.registry import METHODS
from project import synthetic_prices

MODEL = igf.BrownHarding(n_factors=3, factor_variance=0.004, loading_variance=0.5)
RETURNS = pd.DataFrame(
    MODEL.sample(240, 60, np.random.default_rng(0)),
    pd.bdate_range("2020-01-01", periods=240),
    [f"S{i}" for i in range(60)],
)


@cache
def counted(method="igf"):
    return igf.count_factors(RETURNS, method)


def test_names_and_dates_survive_and_loadings_are_principal_components():
    result = igf.count_factors(RETURNS, "marchenko-pastur")
    assert result.loadings.index.equals(RETURNS.columns) and result.factor_returns.index.equals(RETURNS.index)
    peer = PCA(result.n_factors, svd_solver="full").fit((RETURNS - RETURNS.mean()) / RETURNS.std())
    np.testing.assert_allclose(abs(result.loadings.T), abs(peer.components_), atol=1e-9)
    np.testing.assert_allclose(result.factor_returns.var(ddof=0), peer.explained_variance_)
    assert (result.loadings.sum() > 0).all()
    assert str(result).startswith("3 factors in 60 assets over 240 observations")


@pytest.mark.sweep
@pytest.mark.parametrize("method", METHODS)
def test_every_method_explains_and_plots_itself(method, tmp_path):
    result = counted(method)
    assert result.components["accepted"].sum() == result.n_factors == result.loadings.shape[1] > 0
    assert len(result.plot(tmp_path / "plot.png").axes) == 2
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert igf.rolling(RETURNS, method, window=240)["n_factors"].tolist() == [result.n_factors]


@pytest.mark.sweep
@pytest.mark.parametrize("method", METHODS)
@given(st.integers(0, 10**6))
def test_scaling_reordering_and_flipping_columns_change_no_count(method, seed):
    rng = np.random.default_rng(seed)
    scales = 10 ** rng.uniform(-4, 4, 60) * rng.choice([-1, 1], 60)
    changed = igf.count_factors((RETURNS * scales).iloc[:, rng.permutation(60)], method)
    assert changed.components["accepted"].tolist() == counted(method).components["accepted"].tolist()
    np.testing.assert_allclose(changed.components["eigenvalue"], counted(method).components["eigenvalue"], rtol=1e-3)


def test_compare_decomposes_once(monkeypatch):
    calls, real = [], decomposition.principal_components
    monkeypatch.setattr(decomposition, "principal_components", lambda *args: calls.append(1) or real(*args))
    table = igf.compare(RETURNS)
    assert len(calls) == 1
    assert table["n_factors"].to_dict() == {method: counted(method).n_factors for method in METHODS}


def test_compare_says_why_a_method_cannot_run():
    with pytest.warns(igf.SmallPanelWarning):
        table = igf.compare(RETURNS.iloc[:, :6], ["igf", "onatski"], k_max=20)
    assert table["n_factors"].isna().tolist() == [False, True]
    assert "needs 10 assets" in table.loc["onatski", "note"]
    with pytest.raises(igf.OptionError, match="tau"):
        igf.compare(RETURNS, tau=3)


def test_more_factors_than_the_first_eigenvectors(rng):
    returns = rng.standard_normal((2000, 40)) @ rng.standard_normal((40, 400)) + rng.standard_normal((2000, 400))
    result = igf.count_factors(returns, "marchenko-pastur")
    assert result.loadings.shape == (400, 40) and result.components["participation"].notna().all()


@pytest.mark.parametrize("shape", [(1200, 600), (100, 4000)])
def test_the_papers_count_takes_under_four_times_the_inputs_memory(shape, rng):
    returns = igf.BrownHarding(factor_variance=0.001).sample(*shape, rng)
    counted()  # so that imports are not measured
    tracemalloc.start()
    result = igf.count_factors(returns, "igf")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * returns.nbytes and result.components["accepted"][:3].all()


def test_warnings_have_names():
    with pytest.warns(igf.KMaxWarning, match="k_max=2.*robust-igf"):
        igf.count_factors(RETURNS, "igf", k_max=2)
    with pytest.warns(igf.KMaxWarning, match="in 3 of 3 windows"):
        igf.rolling(RETURNS, "igf", window=200, k_max=2)
    with pytest.warns(igf.SmallPanelWarning, match="20 assets"):
        igf.count_factors(RETURNS.iloc[:, :20])
    with pytest.warns(igf.PersistenceWarning, match="S3 "):
        igf.count_factors(RETURNS.assign(S3=RETURNS["S3"].cumsum()))


@pytest.mark.parametrize(
    ("returns", "message"),
    [
        (RETURNS.assign(S4=np.inf), r"S4 have infinite"),
        (RETURNS.assign(S5=0.1), r"S5 are constant.*Drop"),
        (RETURNS.iloc[:5], "too few rows: 5"),
        (RETURNS[["S1"]], "many assets"),
        (np.exp(RETURNS.cumsum()), r"S0, S1.*like prices.*log_returns"),
        (RETURNS.assign(S2=True), "S2 do not hold real numbers"),
        (RETURNS["S1"], "1 dimension"),
        ("prices.csv", "read_prices"),
    ],
)
def test_bad_returns_get_the_columns_and_the_cure(returns, message):
    with pytest.raises(igf.DataError, match=message):
        igf.count_factors(returns)


def test_bad_options_get_a_suggestion():
    with pytest.raises(igf.OptionError, match="Did you mean tracy-widom"):
        igf.count_factors(RETURNS, "tracy_widom")
    with pytest.raises(igf.OptionError, match="its options are aspect_ratio, k_max, tau"):
        igf.count_factors(RETURNS, "igf", alpha=0.05)


def test_rolling_labels_windows_by_their_last_date_and_leaves_out_idle_assets():
    returns = RETURNS.copy()
    returns.iloc[:110, 0] = 0
    with pytest.warns(igf.CleaningWarning, match="S0 never move"):
        table = igf.rolling(returns, window=100, step=70)
    assert table.index.tolist() == RETURNS.index[[99, 169, 239]].tolist()
    assert table["n_assets"].tolist() == [59, 60, 60]


def test_log_returns():
    prices = synthetic_prices()
    expected = np.log(prices / prices.shift()).iloc[1:]
    pd.testing.assert_frame_equal(igf.log_returns(prices[::-1]), expected, check_freq=False)
    np.testing.assert_allclose(igf.log_returns(prices.to_numpy()), expected)
    late = prices.assign(S03=prices["S03"].shift(30))
    assert igf.log_returns(late)["S03"].isna().sum() == 30
    with pytest.warns(igf.CleaningWarning, match="dropped 1 asset.*S03"):
        assert "S03" not in igf.log_returns(late, fill=True)
    with pytest.raises(igf.DataError, match="not prices"):
        igf.log_returns(expected)


@pytest.mark.slow
def test_calibration_gives_the_papers_tau_at_its_size_and_none_where_it_cannot_work():
    assert igf.calibrate_tau(n_assets=417, n_observations=834).tau == 0.3
    small = igf.calibrate_tau(RETURNS, match_strength=False)
    assert small.tau is None and "too faint" in str(small)
    assert igf.calibrate_tau(RETURNS, match_strength=True).table["mean"][0] > small.table["mean"][0] + 1


@pytest.mark.slow
def test_matched_factors_are_found_as_often_as_at_the_papers_size_and_give_a_tau_at_any_size(rng):
    def share_found(n, p):
        model = as_visible_at(igf.BrownHarding(), n, p)
        spectra = [decompose(model.sample(n, p, rng).astype("f4"), n_vectors=4, onatski=False) for _ in range(100)]
        return np.mean([papers_igf(spectrum, tau=0, k_max=4).n_factors == 4 for spectrum in spectra])

    assert as_visible_at(igf.BrownHarding(), 834, 417) == igf.BrownHarding()
    papers, drawn = share_found(834, 417), np.exp(rng.uniform(np.log([100, 50]), np.log(600), (5, 2))).astype(int)
    for n, p in [(99, 50), (99, 1000), (2500, 50), *drawn]:
        assert share_found(n, p) == pytest.approx(papers, abs=0.2)
        assert 0.2 <= igf.calibrate_tau(n_assets=p, n_observations=n, match_strength=True).tau <= 0.3


def test_a_calibration_never_advises_what_it_was_given():
    said = str(igf.calibrate_tau(n_assets=60, n_observations=120, match_strength=True, taus=[0.9]))
    assert "match" not in said and "draws" not in said and "Add lower values to --taus" in said


@pytest.mark.filterwarnings("ignore")
def test_the_transformer_passes_scikit_learns_checks():
    results = check_estimator(igf.FactorTransformer())
    assert sum(result["status"] == "passed" for result in results) > 40


def test_the_transformer_keeps_the_accepted_components():
    transformer = igf.FactorTransformer("igf").set_output(transform="pandas")
    np.testing.assert_allclose(transformer.fit_transform(RETURNS), counted().factor_returns, atol=1e-10)
    assert transformer.result_.loadings.index.equals(RETURNS.columns)


def test_the_transformer_fills_no_panel_that_the_papers_rule_refuses(rng):
    gappy = RETURNS.mask(rng.random(RETURNS.shape) < 0.2)
    assert igf.FactorTransformer().fit(gappy).n_components_ == 3
    with pytest.raises(igf.DataError, match="robust-igf"):
        igf.FactorTransformer("igf").fit(gappy)


@pytest.mark.parametrize("fit", [igf.count_factors, igf.FactorCovariance().fit, igf.FactorTransformer().fit])
def test_dated_levels_are_refused(fit):
    with pytest.raises(igf.DataError, match="look like prices"):
        fit(100 * np.exp(RETURNS.cumsum() / 10))
    for drifting in (RETURNS.cumsum(), RETURNS.rolling(30).sum().dropna()):
        with pytest.raises(igf.DataError, match="drift like levels"):
            fit(drifting)


@pytest.mark.parametrize("n_levels", [4, 10, 25, 40])
def test_levels_among_returns_make_no_factor(n_levels, rng):
    returns = MODEL.sample(500, 100, rng)
    returns[:, :n_levels] = returns[:, :n_levels].cumsum(axis=0)
    returns[:100, 1] = np.nan
    with pytest.warns(igf.PersistenceWarning):
        count = igf.count_factors(returns)
    assert (count.n_factors, count.n_local) == (3, 0)


@pytest.mark.parametrize("function", [igf.count_factors, igf.compare, igf.explain, igf.FactorTransformer().fit])
def test_a_warning_points_at_the_users_own_line(function, rng):
    returns = rng.standard_normal((40, 20))
    with pytest.warns(igf.IgfWarning) as caught:
        function(np.c_[returns, returns[:, 0].cumsum() + 100])
    ours = [one for one in caught if issubclass(one.category, igf.IgfWarning)]
    assert {igf.SmallPanelWarning, igf.PersistenceWarning} <= {one.category for one in ours}
    assert {one.filename for one in ours} == {__file__}
