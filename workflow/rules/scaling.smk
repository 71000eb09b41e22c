# Monte Carlo scaling of the Brown-Harding model (figures 1 to 3).


wildcard_constraints:
    first=r"\d+",
    last=r"\d+",


rule simulate_fixed_n:
    """One batch of covariance spectra at fixed n."""
    output:
        spectra="results/simulation/fixed_n/{first}-{last}.npz",
    log:
        "results/logs/simulate_fixed_n/{first}-{last}.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        **batch_resources("fixed_n", 0.002),
    params:
        code=code_of("scaling/simulate_fixed_n"),
        settings=settings("seed", "model", "monte_carlo.n"),
        grid=p_grid(MONTE_CARLO),
    script:
        "../../scripts/scaling/simulate_fixed_n.py"


rule simulate_fixed_q:
    """One batch of correlation spectra at fixed q."""
    output:
        spectra="results/simulation/fixed_q/{first}-{last}.npz",
    log:
        "results/logs/simulate_fixed_q/{first}-{last}.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        **batch_resources("fixed_q", 0.3),
    params:
        code=code_of("scaling/simulate_fixed_q"),
        settings=settings("seed", "model", "monte_carlo.q", "monte_carlo.eigenvectors"),
        grid=p_grid(MONTE_CARLO),
    script:
        "../../scripts/scaling/simulate_fixed_q.py"


rule scaling_eigenvalues:
    """The numbers of figure 1."""
    input:
        spectra=batches("fixed_n"),
    output:
        table="results/simulation/eigenvalues.csv",
    log:
        "results/logs/scaling_eigenvalues.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        code=code_of("scaling/scaling_eigenvalues"),
        settings=settings("model", "monte_carlo.replications"),
    script:
        "../../scripts/scaling/scaling_eigenvalues.py"


rule scaling_participation:
    """The numbers of figure 2."""
    input:
        spectra=batches("fixed_q"),
    output:
        table="results/simulation/participation.csv",
    log:
        "results/logs/scaling_participation.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        code=code_of("scaling/scaling_participation"),
        settings=settings("model", "monte_carlo.replications"),
    script:
        "../../scripts/scaling/scaling_participation.py"


rule scaling_counts:
    """The numbers of figure 3."""
    input:
        spectra=batches("fixed_q"),
        tau=CALIBRATED_TAU,
    output:
        table="results/simulation/counts.csv",
    log:
        "results/logs/scaling_counts.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        code=counting_code("scaling/scaling_counts"),
        settings=settings("model", "monte_carlo.replications", "monte_carlo.q", "igf", "onatski", "estimators"),
    script:
        "../../scripts/scaling/scaling_counts.py"


rule simulate_groups:
    """Spectra of the market beside local factors."""
    input:
        sizes=DATA_SIZES,
    output:
        spectra="results/simulation/groups.npz",
    log:
        "results/logs/simulate_groups.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        code=code_of("scaling/simulate_groups"),
        settings=settings("seed", "model", "monte_carlo.replications", *CALIBRATION),
    script:
        "../../scripts/scaling/simulate_groups.py"


rule localised_counts:
    """How many of those local factors the PR filter lets through."""
    input:
        spectra=rules.simulate_groups.output.spectra,
        tau=CALIBRATED_TAU,
    output:
        table="results/simulation/localised.csv",
    log:
        "results/logs/localised_counts.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("scaling/localised_counts"),
        settings=settings("igf.tau"),
    script:
        "../../scripts/scaling/localised_counts.py"
