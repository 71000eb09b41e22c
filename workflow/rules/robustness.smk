# How fragile the results are. These studies are ours.


rule robustness:
    input:
        study_files(studies_of("robustness")),
        "results/report.html",


use rule synthetic_spectra as seed_spectra with:
    output:
        spectra=r"results/robustness/seeds/{seed,\d+}.npz",
    log:
        "results/logs/seed_spectra/{seed}.log",
    params:
        code=code_of("calibration/synthetic_spectra"),
        settings=settings("model", *CALIBRATION),
        seed=lambda wildcards: int(wildcards.seed),
        n_vectors=MONTE_CARLO["eigenvectors"] + 1,


rule variant_spectra:
    """Decompose the windows of altered panels."""
    input:
        returns=rules.clean.output.returns,
    output:
        spectra="results/robustness/spectra/{variant,keep90|keep95|survivors|lengths}.npz",
    log:
        "results/logs/variant_spectra/{variant}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        code=code_of("robustness/variant_spectra"),
        settings=settings("seed", "windows", "robustness.subsets", "robustness.window_lengths"),
        n_vectors=STUDY_VECTORS,
    script:
        "../../scripts/robustness/variant_spectra.py"


rule plain_close_spectra:
    """Decompose the windows of the unadjusted closes."""
    input:
        manifest=rules.download.output.manifest,
        plain_close=user_files("plain_close"),
    output:
        spectra="results/robustness/spectra/plain_close.npz",
    log:
        "results/logs/plain_close_spectra.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        code=code_of("robustness/plain_close_spectra"),
        settings=settings("prices", "plain_close", "dates", "reading", "cleaning", "windows"),
        n_vectors=STUDY_VECTORS,
        cache=literal(CACHE),
    script:
        "../../scripts/robustness/plain_close_spectra.py"


rule ablation_study:
    """IGF with its parts switched on and off."""
    input:
        model=batches("fixed_q"),
        groups=rules.simulate_groups.output.spectra,
        synthetic=rules.synthetic_spectra.output.spectra,
        real=rules.empirical_spectra.output.spectra,
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("ablation"),
    log:
        "results/logs/ablation_study.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        code=code_of("robustness/ablation_study"),
        settings=settings("igf", "model.n_factors", "monte_carlo.replications"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/robustness/ablation_study.py"


rule k_max_study:
    """The count against the cap."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("k_max"),
    log:
        "results/logs/k_max_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("robustness/k_max_study"),
        settings=settings("igf", "robustness.k_max"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/robustness/k_max_study.py"


rule seeds_study:
    """The synthetic claims over many seeds."""
    input:
        spectra=expand("results/robustness/seeds/{seed}.npz", seed=STUDY_SEEDS),
        sizes=DATA_SIZES,
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("seeds"),
    log:
        "results/logs/seeds_study.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=15,
    params:
        code=code_of("robustness/seeds_study"),
        claims=untracked(CLAIMS),
        files=contents(CLAIMS),
        settings=settings("model", "igf", "onatski", "windows", "calibration"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/robustness/seeds_study.py"


rule universe_study:
    """The count against the universe of stocks."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        subsets=["results/robustness/spectra/keep95.npz", "results/robustness/spectra/keep90.npz"],
        survivors="results/robustness/spectra/survivors.npz",
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("universe"),
    log:
        "results/logs/universe_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("robustness/universe_study"),
        settings=settings("igf"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/robustness/universe_study.py"


rule readings_study:
    """The count under other readings of the paper."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        plain_close="results/robustness/spectra/plain_close.npz",
        lengths="results/robustness/spectra/lengths.npz",
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("readings"),
    log:
        "results/logs/readings_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("robustness/readings_study"),
        settings=settings("igf", "onatski"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/robustness/readings_study.py"


rule members:
    """Download the index's past members and their prices. Runs where the network is."""
    input:
        source=rules.empirical_spectra.output.source,
        constituents=user_files("constituents"),
    output:
        status="results/robustness/members.json",
    log:
        "results/logs/members.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=15,
    params:
        code=code_of("robustness/members"),
        files=contents(PINNED_FILES.with_name("members.csv")),
        settings=settings("snapshot", "constituents"),
        cache=literal(CACHE),
    script:
        "../../scripts/robustness/members.py"


rule survivorship_spectra:
    """Decompose each window's panels: the members of the time, and their placebos."""
    input:
        returns=rules.clean.output.returns,
        status=rules.members.output.status,
    output:
        spectra="results/robustness/spectra/survivorship.npz",
    log:
        "results/logs/survivorship_spectra.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1500,
        runtime=30,
    params:
        code=code_of("robustness/survivorship_spectra"),
        settings=settings("seed", "windows"),
        n_vectors=STUDY_VECTORS,
        cache=literal(CACHE),
    script:
        "../../scripts/robustness/survivorship_spectra.py"


rule survivorship_study:
    """The count against who was in the index."""
    input:
        spectra=rules.survivorship_spectra.output.spectra,
        source=rules.empirical_spectra.output.source,
        tau=CALIBRATED_TAU,
    output:
        **study_outputs("survivorship"),
    log:
        "results/logs/survivorship_study.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
    params:
        code=code_of("robustness/survivorship_study"),
        settings=settings("igf", "calibration.tau_grid"),
        stamp=stamp("robustness"),
    script:
        "../../scripts/robustness/survivorship_study.py"
