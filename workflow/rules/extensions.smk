# Beyond the paper: our estimator, its rivals, and what the factors are.

GRID_KEYS = [f"monte_carlo.{key}" for key in ("p_min", "p_max", "p_step", "q")]


rule extensions:
    input:
        study_files(studies_of("extensions")),
        "results/report.html",


rule stress_draws:
    """Run every estimator on the draws of one scenario."""
    input:
        returns=if_real(rules.clean.output.returns),
        data=if_real("results/extensions/factors/explanatory.json"),
    output:
        draws="results/extensions/draws/stress_{scenario}.csv",
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["draws"] // 10,
    params:
        settings=settings("seed", "extensions.draws"),
        windows=if_real(SETTINGS["windows"]),
    script:
        "../../scripts/extensions/stress_draws.py"


rule detection_draws:
    """Run every estimator at one strength of the weak factors."""
    output:
        draws="results/extensions/draws/strength_{strength}.csv",
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["detection_draws"] // 10,
    params:
        settings=settings("seed", "extensions.detection_draws"),
    script:
        "../../scripts/extensions/detection_draws.py"


rule first_market:
    """Run robust-igf on the windows of the run's own prices."""
    input:
        returns=rules.clean.output.returns,
        source=rules.empirical_spectra.output.source,
    output:
        spectra="results/extensions/markets/first.npz",
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=settings("seed", "windows"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/extensions/first_market.py"


rule second_returns:
    """Get and clean the prices of a second market. Runs where the network is."""
    input:
        prices=user_files("second_market"),
    output:
        returns="results/extensions/markets/second_returns.parquet",
    localrule: True
    resources:
        mem_mb=1000,
    params:
        settings=settings("second_market", "snapshot", "reading", "cleaning.max_missing"),
        cache=literal(CACHE),
    script:
        "../../scripts/extensions/second_returns.py"


rule second_market:
    """Run robust-igf on the windows of a second market."""
    input:
        returns=rules.second_returns.output.returns,
    output:
        spectra="results/extensions/markets/second.npz",
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=settings("seed", "windows"),
        name=literal(SECOND_MARKET),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/extensions/second_market.py"


rule market_returns:
    """Read and clean one of the further markets."""
    output:
        returns="results/extensions/markets/{market,[0-9]+}_returns.parquet",
    resources:
        mem_mb=2000,
    params:
        market=further_market,
        stamps=lambda wildcards: stamps_of(files_at(further_market(wildcards)["path"])),
        settings=settings("reading", "cleaning.max_missing"),
    script:
        "../../scripts/extensions/market_returns.py"


rule market_counts:
    """Run robust-igf on the windows of one of the further markets."""
    input:
        returns=returns_of,
    output:
        spectra="results/extensions/markets/{market,[0-9]+}.npz",
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        settings=settings("seed", "windows"),
        name=lambda wildcards: MARKET_NAMES[wildcards.market],
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/extensions/second_market.py"


rule forecasts:
    """Forecast one market's risk, month by month."""
    input:
        returns=returns_of,
    output:
        holdings="results/extensions/forecast/{market}.csv",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=settings("seed"),
    script:
        "../../scripts/extensions/forecasts.py"


rule backtest:
    """Hold each covariance's minimum-variance portfolio through one market."""
    input:
        returns=returns_of,
    output:
        holdings="results/extensions/risk/{market}_{length}.csv",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=settings("seed"),
    script:
        "../../scripts/extensions/backtest.py"


rule explanatory_data:
    """Download or read French's factors and the sectors. Runs where the network is."""
    input:
        source=rules.empirical_spectra.output.source,
        french=user_files("french"),
        constituents=user_files("constituents"),
    output:
        data="results/extensions/factors/explanatory.json",
    localrule: True
    params:
        settings=settings("french", "constituents"),
        cache=literal(CACHE),
    script:
        "../../scripts/extensions/explanatory_data.py"


rule exposures:
    """Regress each window's leading components on those."""
    input:
        returns=rules.clean.output.returns,
        data=rules.explanatory_data.output.data,
    output:
        table="results/extensions/factors/exposures.csv",
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=settings("windows"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/extensions/exposures.py"


rule stress_study:
    """Every estimator on every scenario."""
    input:
        draws=lambda wildcards: expand(rules.stress_draws.output.draws, scenario=scenario_names()),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("stress"),
    params:
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/stress_study.py"


rule detection_study:
    """Detection against signal strength."""
    input:
        draws=expand(rules.detection_draws.output.draws, strength=SETTINGS["extensions"]["strengths"]),
    output:
        **study_outputs("detection"),
    params:
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/detection_study.py"


rule markets_study:
    """robust-igf beside the paper's count."""
    input:
        spectra=expand("results/extensions/markets/{market}.npz", market=markets_of("markets")),
    output:
        **study_outputs("markets"),
    params:
        settings=settings("igf"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/markets_study.py"


rule factors_study:
    """The components that the PR filter keeps, beside those it drops."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        exposures=rules.exposures.output.table,
        data=rules.explanatory_data.output.data,
    output:
        **study_outputs("factors"),
    params:
        settings=settings("igf"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/factors_study.py"


rule risk_study:
    """Each covariance's risk out of sample."""
    input:
        holdings=expand(
            rules.backtest.output.holdings, market=markets_of("risk"), length=SETTINGS["extensions"]["risk_lengths"]
        ),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("risk"),
    params:
        settings=settings("seed"),
        names=names_in("risk"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/risk_study.py"


rule forecast_study:
    """Forecasts of risk, with and without a half-life."""
    input:
        holdings=expand(rules.forecasts.output.holdings, market=markets_of("forecast")),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("forecast"),
    params:
        names=names_in("forecast"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/forecast_study.py"


rule hidden_draws:
    """Test one kind of panel for factors under the BBP threshold."""
    input:
        returns=lambda wildcards: rules.clean.output.returns if wildcards.case == "real" else [],
    output:
        draws="results/extensions/draws/hidden_{case}.csv",
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["draws"] // 10,
    params:
        settings=settings("seed", "extensions.draws", "model", "windows.length", *GRID_KEYS),
    script:
        "../../scripts/extensions/hidden_draws.py"


rule hidden_study:
    """The level and the power of the test for hidden factors."""
    input:
        draws=expand(rules.hidden_draws.output.draws, case=["level", "near", "grid", "real"]),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("hidden"),
    params:
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/hidden_study.py"


rule following:
    """Follow one market's factors through periods, lengths and frequencies."""
    input:
        returns=returns_of,
        data=lambda wildcards: rules.explanatory_data.output.data if wildcards.market == "first" else [],
    output:
        table="results/extensions/stability/{market}.csv",
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        settings=settings("igf"),
    script:
        "../../scripts/extensions/following.py"


rule stability_study:
    """Which factors persist, and how the count hangs on the sample."""
    input:
        tables=expand(rules.following.output.table, market=markets_of("stability")),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("stability"),
    params:
        names=names_in("stability"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/stability_study.py"
