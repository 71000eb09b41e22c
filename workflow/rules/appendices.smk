# The paper's appendices, by simulation.


rule critical_values:
    """Derive Appendix A's table again."""
    input:
        code=code("critical_values"),
    output:
        table="results/appendices/critical_values.csv",
    log:
        "results/logs/critical_values.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=15,
    params:
        settings=settings("seed", "appendices.gue_draws"),
    script:
        "../../scripts/critical_values.py"


rule limits:
    """Simulate the quantities of Appendices B and C."""
    input:
        code=code("limits"),
    output:
        table="results/appendices/limits.csv",
    log:
        "results/logs/limits.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=15,
    params:
        settings=settings("seed", "model", "appendices.samples"),
    script:
        "../../scripts/limits.py"
