# The verdict for the reviewer, and the committed copy of a full run.


rule reference:
    """Copy this run to results/reference and figures/reference. They are not declared as outputs,
    or Snakemake would take the committed copy for a finished run."""
    input:
        files=[*FIGURE_FILES, *TABLES],
        code=code("reference"),
    log:
        "results/logs/reference.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    script:
        "../../scripts/reference.py"
