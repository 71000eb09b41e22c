# The paper's appendices, by simulation.


rule critical_values:
    """Derive Appendix A's table again."""
    output:
        table="results/appendices/critical_values.csv",
    log:
        "results/logs/critical_values.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=15,
    params:
        code=code_of("appendices/critical_values"),
        settings=settings("seed", "appendices.gue_draws"),
    script:
        "../../scripts/appendices/critical_values.py"


rule limits:
    """Simulate the quantities of Appendices B and C."""
    output:
        table="results/appendices/limits.csv",
    log:
        "results/logs/limits.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=15,
    params:
        code=code_of("appendices/limits"),
        settings=settings("seed", "model", "appendices.samples"),
    script:
        "../../scripts/appendices/limits.py"
