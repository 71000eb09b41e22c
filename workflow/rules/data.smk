# From the source of prices to a clean panel of returns.


rule download:
    """Settle the source, and fill the cache if it is Yahoo or the snapshot. Runs where the network is."""
    input:
        prices=user_files("prices"),
        constituents=user_files("constituents"),
    output:
        manifest="results/data/manifest.json",
    log:
        "results/logs/download.log",
    priority: 2
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=120,
    params:
        code=code_of("data/download"),
        files=contents(PINNED_FILES),
        settings=settings("prices", "constituents", "dates", "yahoo", "snapshot"),
        cache=literal(CACHE),
    script:
        "../../scripts/data/download.py"


rule clean:
    """Drop, fill and flag prices, and take log returns."""
    input:
        manifest=rules.download.output.manifest,
    output:
        returns="results/data/returns.parquet",
        report="results/data/cleaning.csv",
    log:
        "results/logs/clean.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        code=code_of("data/clean"),
        settings=settings("prices", "dates", "reading", "cleaning"),
        cache=literal(CACHE),
    script:
        "../../scripts/data/clean.py"


rule keep_gaps:
    """The returns of a market for robust-igf, which takes every asset and fills no gap."""
    input:
        filled=returns_of,
        source=lambda wildcards: rules.download.output.manifest if wildcards.market == "first" else [],
    output:
        returns="results/data/with_gaps/{market,first|second|[0-9]+}.parquet",
    log:
        "results/logs/keep_gaps/{market}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=2000,
    params:
        code=code_of("data/keep_gaps"),
        market=lambda wildcards: OTHER_MARKETS.get(wildcards.market),
        settings=settings("prices", "dates", "reading", "cleaning.price_column", "snapshot"),
        cache=literal(CACHE),
    script:
        "../../scripts/data/keep_gaps.py"
