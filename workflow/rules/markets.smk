# Beyond the paper: the counts in real markets, what the factors are, and how stable.


rule first_market:
    """Run robust-igf on the windows of the run's own prices."""
    input:
        returns=rules.clean.output.returns,
        source=rules.empirical_spectra.output.source,
    output:
        spectra="results/extensions/markets/first.npz",
    log:
        "results/logs/first_market.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000, runtime=60),
    params:
        code=code_of("markets/first_market"),
        settings=settings("seed", "windows"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/markets/first_market.py"


rule second_returns:
    """Get and clean the prices of a second market. Runs where the network is."""
    input:
        prices=user_files("second_market"),
    output:
        returns="results/extensions/markets/second_returns.parquet",
    log:
        "results/logs/second_returns.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000),
    params:
        code=code_of("markets/second_returns"),
        settings=settings("second_market", "snapshot", "reading", "cleaning.max_missing"),
        cache=literal(CACHE),
    script:
        "../../scripts/markets/second_returns.py"


rule second_market:
    """Run robust-igf on the windows of a second market."""
    input:
        returns=rules.second_returns.output.returns,
    output:
        spectra="results/extensions/markets/second.npz",
    log:
        "results/logs/second_market.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000, runtime=60),
    params:
        code=code_of("markets/second_market"),
        settings=settings("seed", "windows"),
        name=literal(SECOND_MARKET),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/markets/second_market.py"


rule market_returns:
    """Read and clean one of the further markets."""
    output:
        returns="results/extensions/markets/{market,[0-9]+}_returns.parquet",
    log:
        "results/logs/market_returns/{market}.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=2000),
    params:
        code=code_of("markets/market_returns"),
        market=further_market,
        stamps=lambda wildcards: stamps_of(files_at(further_market(wildcards)["path"])),
        settings=settings("reading", "cleaning.max_missing"),
    script:
        "../../scripts/markets/market_returns.py"


rule market_counts:
    """Run robust-igf on the windows of one of the further markets."""
    input:
        returns=returns_of,
    output:
        spectra="results/extensions/markets/{market,[0-9]+}.npz",
    log:
        "results/logs/market_counts/{market}.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=2000, runtime=60),
    params:
        code=code_of("markets/second_market"),
        settings=settings("seed", "windows"),
        name=lambda wildcards: MARKET_NAMES[wildcards.market],
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/markets/second_market.py"


rule markets_study:
    """robust-igf beside the paper's count."""
    input:
        spectra=expand("results/extensions/markets/{market}.npz", market=markets_of("markets")),
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("markets"),
    log:
        "results/logs/markets_study.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(),
    params:
        code=code_of("markets/markets_study"),
        settings=settings("igf"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/markets/markets_study.py"


rule explanatory_data:
    """Download or read French's factors and the sectors. Runs where the network is."""
    input:
        source=rules.empirical_spectra.output.source,
        french=user_files("french"),
        constituents=user_files("constituents"),
    output:
        data="results/extensions/factors/explanatory.json",
    log:
        "results/logs/explanatory_data.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **needs(),
    params:
        code=code_of("markets/explanatory_data"),
        settings=settings("french", "constituents"),
        cache=literal(CACHE),
    script:
        "../../scripts/markets/explanatory_data.py"


rule exposures:
    """Regress each window's leading components on those."""
    input:
        returns=rules.clean.output.returns,
        data=rules.explanatory_data.output.data,
    output:
        table="results/extensions/factors/exposures.csv",
    log:
        "results/logs/exposures.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=1000, runtime=30),
    params:
        code=code_of("markets/exposures"),
        settings=settings("windows"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/markets/exposures.py"


rule factors_study:
    """The components that the PR filter keeps, beside those it drops."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        exposures=rules.exposures.output.table,
        data=rules.explanatory_data.output.data,
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("factors"),
    log:
        "results/logs/factors_study.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(),
    params:
        code=code_of("markets/factors_study"),
        settings=settings("igf"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/markets/factors_study.py"


rule following:
    """Follow one market's factors through periods, lengths and frequencies."""
    input:
        returns=returns_of,
        data=lambda wildcards: rules.explanatory_data.output.data if wildcards.market == "first" else [],
        tau=CALIBRATED_TAU,
    output:
        table="results/extensions/stability/{market}.csv",
    log:
        "results/logs/following/{market}.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(mem_mb=2000, runtime=30),
    params:
        code=code_of("markets/following"),
        settings=settings("igf"),
    script:
        "../../scripts/markets/following.py"


rule stability_study:
    """Which factors persist, and how the count hangs on the sample."""
    input:
        tables=expand(rules.following.output.table, market=markets_of("stability")),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("stability"),
    log:
        "results/logs/stability_study.log",
    conda:
        ENVIRONMENT
    resources:
        **needs(),
    params:
        code=code_of("markets/stability_study"),
        names=names_in("stability"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/markets/stability_study.py"
