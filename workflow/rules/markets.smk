# Beyond the paper: the counts in real markets, what the factors are, and how stable.


rule market_returns:
    """Get and clean a market that is not the run's own. Runs where the network is."""
    output:
        returns="results/extensions/markets/{market,second|[0-9]+}_returns.parquet",
    log:
        "results/logs/market_returns/{market}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=2000,
    params:
        code=code_of("markets/market_returns"),
        files=contents(PINNED_FILES.with_name("french.csv")),
        market=lambda wildcards: OTHER_MARKETS[wildcards.market],
        stamps=lambda wildcards: stamps_of(files_at(OTHER_MARKETS[wildcards.market]["path"])),
        settings=settings("snapshot", "reading", "cleaning.max_missing"),
        cache=literal(CACHE),
    script:
        "../../scripts/markets/market_returns.py"


rule market_counts:
    """Decompose the windows of a market, and count factors that are planted in them."""
    input:
        returns=returns_of,
        with_gaps=rules.keep_gaps.output.returns,
        source=lambda wildcards: rules.empirical_spectra.output.source if wildcards.market == "first" else [],
    output:
        spectra="results/extensions/markets/{market,first|second|[0-9]+}.npz",
    log:
        "results/logs/market_counts/{market}.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        code=code_of("markets/market_counts"),
        settings=settings("seed", "windows"),
        name=lambda wildcards: OTHER_MARKETS.get(wildcards.market, {}).get("name", SETTINGS["market_name"]),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/markets/market_counts.py"


rule markets_study:
    """robust-igf beside the paper's count."""
    input:
        spectra=expand("results/extensions/markets/{market}.npz", market=markets_of("markets")),
        robust=expand(rules.robust_windows.output.counts, market=markets_of("markets")),
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("markets"),
    log:
        "results/logs/markets_study.log",
    conda:
        "../../envs/environment.yaml"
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
        "../../envs/environment.yaml"
    params:
        code=code_of("markets/explanatory_data"),
        settings=settings("french", "constituents", "snapshot"),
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
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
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
        "../../envs/environment.yaml"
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
        "../../envs/environment.yaml"
    resources:
        mem_mb=2000,
        runtime=30,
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
        "../../envs/environment.yaml"
    params:
        code=code_of("markets/stability_study"),
        names=names_in("stability"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/markets/stability_study.py"
