# Monte Carlo scaling of the Brown-Harding model (figures 1 to 3).


wildcard_constraints:
    first=r"\d+",
    last=r"\d+",


rule simulate_fixed_n:
    """One batch of covariance spectra at fixed n."""
    input:
        code=code("simulate_fixed_n"),
    output:
        spectra="results/simulation/fixed_n/{first}-{last}.npz",
    log:
        "results/logs/simulate_fixed_n/{first}-{last}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **batch_resources(0.02),
    params:
        settings=settings("seed", "model", "monte_carlo.n"),
        grid=p_grid(MONTE_CARLO),
    script:
        "../../scripts/simulate_fixed_n.py"


rule simulate_fixed_q:
    """One batch of correlation spectra at fixed q."""
    input:
        code=code("simulate_fixed_q"),
    output:
        spectra="results/simulation/fixed_q/{first}-{last}.npz",
    log:
        "results/logs/simulate_fixed_q/{first}-{last}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **batch_resources(0.3),
    params:
        settings=settings("seed", "model", "monte_carlo.q", "monte_carlo.eigenvectors"),
        grid=p_grid(MONTE_CARLO),
    script:
        "../../scripts/simulate_fixed_q.py"


rule scaling_eigenvalues:
    """The numbers of figure 1."""
    input:
        spectra=batches("fixed_n"),
        code=code("scaling_eigenvalues"),
    output:
        table="results/simulation/eigenvalues.csv",
    log:
        "results/logs/scaling_eigenvalues.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        settings=settings("model", "monte_carlo.replications"),
    script:
        "../../scripts/scaling_eigenvalues.py"


rule scaling_participation:
    """The numbers of figure 2."""
    input:
        spectra=batches("fixed_q"),
        code=code("scaling_participation"),
    output:
        table="results/simulation/participation.csv",
    log:
        "results/logs/scaling_participation.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        settings=settings("model", "monte_carlo.replications"),
    script:
        "../../scripts/scaling_participation.py"


rule scaling_counts:
    """The numbers of figure 3."""
    input:
        spectra=batches("fixed_q"),
        code=code("scaling_counts"),
    output:
        table="results/simulation/counts.csv",
    log:
        "results/logs/scaling_counts.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5 + MONTE_CARLO["replications"] // 200,
    params:
        settings=settings("model", "monte_carlo.replications", "monte_carlo.q", "igf", "onatski"),
    script:
        "../../scripts/scaling_counts.py"
