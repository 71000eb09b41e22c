# Beyond the paper: our estimator, its rivals, and what the factors are.


rule extensions:
    input:
        study_files(*studies_of("extensions")),
        "results/report.html",


rule stress_draws:
    """Run every estimator on the draws of one scenario."""
    input:
        returns=lambda wildcards: rules.clean.output.returns if wildcards.scenario in REAL_SCENARIOS else [],
        code=code("stress_draws"),
    output:
        draws="results/extensions/draws/stress_{scenario}.csv",
    log:
        "results/logs/stress_draws/{scenario}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["draws"] // 10,
    params:
        settings=settings("seed", "extensions.draws"),
        windows=lambda wildcards: SETTINGS["windows"] if wildcards.scenario in REAL_SCENARIOS else {},
    script:
        "../../scripts/stress_draws.py"


rule detection_draws:
    """Run every estimator at one strength of the weak factors."""
    input:
        code=code("detection_draws"),
    output:
        draws="results/extensions/draws/strength_{strength}.csv",
    log:
        "results/logs/detection_draws/{strength}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["detection_draws"] // 10,
    params:
        settings=settings("seed", "extensions.detection_draws"),
    script:
        "../../scripts/detection_draws.py"


rule first_market:
    """Run robust-igf on the windows of the run's own prices."""
    input:
        returns=rules.clean.output.returns,
        source=rules.empirical_spectra.output.source,
        code=code("first_market"),
    output:
        spectra="results/extensions/markets/first.npz",
    log:
        "results/logs/first_market.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=settings("seed", "windows"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/first_market.py"


rule second_market:
    """Run robust-igf on the windows of a second market."""
    input:
        prices=user_files("second_market"),
        code=code("second_market"),
    output:
        spectra="results/extensions/markets/second.npz",
    log:
        "results/logs/second_market.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=settings("seed", "windows", "second_market", "reading", "cleaning.max_missing"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/second_market.py"


rule explanatory_data:
    """Download or read French's factors and the sectors. Runs where the network is."""
    input:
        source=rules.empirical_spectra.output.source,
        french=user_files("french"),
        constituents=user_files("constituents"),
        code=code("explanatory_data"),
    output:
        data="results/extensions/factors/explanatory.json",
    log:
        "results/logs/explanatory_data.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("french", "constituents"),
        cache=lambda wildcards: CACHE,
    script:
        "../../scripts/explanatory_data.py"


rule exposures:
    """Regress each window's leading components on those."""
    input:
        returns=rules.clean.output.returns,
        data=rules.explanatory_data.output.data,
        code=code("exposures"),
    output:
        table="results/extensions/factors/exposures.csv",
    log:
        "results/logs/exposures.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=settings("windows"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/exposures.py"


rule stress_study:
    """Every estimator on the eight scenarios."""
    input:
        draws=expand(rules.stress_draws.output.draws, scenario=SIMULATED_SCENARIOS + REAL_SCENARIOS),
        source=rules.empirical_spectra.output.source,
        code=code("stress_study"),
    output:
        table="results/extensions/stress.csv",
        notes="results/extensions/stress.json",
    log:
        "results/logs/stress_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        stamp=stamp("extensions"),
    script:
        "../../scripts/stress_study.py"


rule detection_study:
    """Detection against signal strength."""
    input:
        draws=expand(rules.detection_draws.output.draws, strength=SETTINGS["extensions"]["strengths"]),
        code=code("detection_study"),
    output:
        table="results/extensions/detection.csv",
        notes="results/extensions/detection.json",
    log:
        "results/logs/detection_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        stamp=stamp("extensions"),
    script:
        "../../scripts/detection_study.py"


rule markets_study:
    """robust-igf beside the paper's count."""
    input:
        first=rules.first_market.output.spectra,
        second=rules.second_market.output.spectra,
        code=code("markets_study"),
    output:
        table="results/extensions/markets.csv",
        notes="results/extensions/markets.json",
    log:
        "results/logs/markets_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("igf"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/markets_study.py"


rule factors_study:
    """The components that the PR filter keeps, beside those it drops."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        exposures=rules.exposures.output.table,
        data=rules.explanatory_data.output.data,
        code=code("factors_study"),
    output:
        table="results/extensions/factors.csv",
        notes="results/extensions/factors.json",
    log:
        "results/logs/factors_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("igf"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/factors_study.py"
