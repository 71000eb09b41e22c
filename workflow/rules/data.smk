# From the source of prices to a clean panel of returns.


rule download:
    """Settle the source, and fill the price cache if it is Yahoo. Runs where the network is."""
    input:
        prices=user_files("prices"),
        constituents=user_files("constituents"),
        code=code("download"),
    output:
        manifest="results/data/manifest.json",
    log:
        "results/logs/download.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=120,
    params:
        settings=settings("prices", "constituents", "dates", "yahoo"),
        cache=lambda wildcards: CACHE,
    script:
        "../../scripts/download.py"


rule clean:
    """Drop, fill and flag prices, and take log returns."""
    input:
        manifest=rules.download.output.manifest,
        code=code("clean"),
    output:
        returns="results/data/returns.parquet",
        report="results/data/cleaning.csv",
    log:
        "results/logs/clean.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=settings("prices", "dates", "reading", "cleaning"),
        cache=lambda wildcards: CACHE,
    script:
        "../../scripts/clean.py"
