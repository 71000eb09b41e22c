# Beyond the paper: the covariance out of sample.


rule backtest:
    """Hold each covariance's minimum-variance portfolio through one market."""
    input:
        returns=returns_of,
    output:
        holdings="results/extensions/risk/{market}_{length}.csv",
    log:
        "results/logs/backtest/{length}-{market}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        code=code_of("risk/backtest"),
        settings=settings("seed"),
    script:
        "../../scripts/risk/backtest.py"


rule risk_study:
    """Each covariance's risk out of sample."""
    input:
        holdings=expand(
            rules.backtest.output.holdings, market=markets_of("risk"), length=SETTINGS["extensions"]["risk_lengths"]
        ),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("risk"),
    log:
        "results/logs/risk_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("risk/risk_study"),
        settings=settings("seed"),
        names=names_in("risk"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/risk/risk_study.py"


rule forecasts:
    """Forecast one market's risk, month by month."""
    input:
        returns=returns_of,
    output:
        holdings="results/extensions/forecast/{market}.csv",
    log:
        "results/logs/forecasts/{market}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        code=code_of("risk/forecasts"),
        skfolio=version_of("skfolio"),
        settings=settings("seed"),
    script:
        "../../scripts/risk/forecasts.py"


rule forecast_study:
    """Forecasts of risk, with and without a half-life."""
    input:
        holdings=expand(rules.forecasts.output.holdings, market=markets_of("forecast")),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("forecast"),
    log:
        "results/logs/forecast_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("risk/forecast_study"),
        names=names_in("forecast"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/risk/forecast_study.py"
