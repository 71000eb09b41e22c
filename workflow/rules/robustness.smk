# How fragile the results are. These studies are ours.


rule robustness:
    input:
        study_files(*studies_of("robustness")),
        "results/report.html",


use rule synthetic_spectra as seed_spectra with:
    output:
        spectra=r"results/robustness/seeds/{seed,\d+}.npz",
    log:
        "results/logs/seed_spectra/{seed}.log",
    params:
        settings=settings("model", "windows", "calibration.n_assets", "calibration.n_windows"),
        seed=lambda wildcards: int(wildcards.seed),
        n_vectors=MONTE_CARLO["eigenvectors"] + 1,


rule variant_spectra:
    """Decompose the windows of altered panels."""
    input:
        returns=rules.clean.output.returns,
        code=code("variant_spectra"),
    output:
        spectra="results/robustness/spectra/{variant,keep90|keep95|survivors|lengths}.npz",
    log:
        "results/logs/variant_spectra/{variant}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        settings=settings("seed", "windows", "robustness.subsets", "robustness.window_lengths"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/variant_spectra.py"


rule plain_close_spectra:
    """Decompose the windows of the unadjusted closes."""
    input:
        manifest=rules.download.output.manifest,
        plain_close=user_files("plain_close"),
        code=code("plain_close_spectra"),
    output:
        spectra="results/robustness/spectra/plain_close.npz",
    log:
        "results/logs/plain_close_spectra.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        settings=settings("prices", "plain_close", "dates", "reading", "cleaning", "windows"),
        n_vectors=STUDY_VECTORS,
        cache=lambda wildcards: CACHE,
    script:
        "../../scripts/plain_close_spectra.py"


rule k_max_study:
    """The count against the cap."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        code=code("k_max_study"),
    output:
        table="results/robustness/k_max.csv",
        notes="results/robustness/k_max.json",
    log:
        "results/logs/k_max_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("igf", "robustness.k_max"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/k_max_study.py"


rule seeds_study:
    """The synthetic claims over many seeds."""
    input:
        claims=CLAIMS,
        spectra=expand("results/robustness/seeds/{seed}.npz", seed=STUDY_SEEDS),
        code=code("seeds_study"),
    output:
        table="results/robustness/seeds.csv",
        notes="results/robustness/seeds.json",
    log:
        "results/logs/seeds_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=15,
    params:
        settings=settings("model", "igf", "onatski", "windows", "calibration"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/seeds_study.py"


rule universe_study:
    """The count against the universe of stocks."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        subsets=["results/robustness/spectra/keep95.npz", "results/robustness/spectra/keep90.npz"],
        survivors="results/robustness/spectra/survivors.npz",
        code=code("universe_study"),
    output:
        table="results/robustness/universe.csv",
        notes="results/robustness/universe.json",
    log:
        "results/logs/universe_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("igf"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/universe_study.py"


rule readings_study:
    """The count under other readings of the paper."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        plain_close="results/robustness/spectra/plain_close.npz",
        lengths="results/robustness/spectra/lengths.npz",
        code=code("readings_study"),
    output:
        table="results/robustness/readings.csv",
        notes="results/robustness/readings.json",
    log:
        "results/logs/readings_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("igf", "onatski"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/readings_study.py"
