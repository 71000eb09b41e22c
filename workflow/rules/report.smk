# The page for the reviewer, and the committed copy of a full run.


rule report:
    """Write the page, with the studies that have run under these settings."""
    input:
        tables=[*TABLES, *rules.claims.output],
        source=rules.empirical_spectra.output.source,
        figures=FIGURE_FILES,
        studies=reported_files,
    output:
        page="results/report.html",
        summary="results/summary.txt",
        provenance="results/provenance.json",
    log:
        "results/logs/report.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("report/report"),
        root=untracked(ROOT),
        files=contents(ROOT / "workflow/report", ROOT / "results/reference", *REFERENCE_FIGURES, CLAIMS),
        settings=SETTINGS,
        layout=REPORT_LAYOUT,
        finished=lambda wildcards: [study.path for study in reported_studies()],
    script:
        "../../scripts/report/report.py"


rule reference:
    """Copy this run to results/reference and figures/reference. They are not declared as outputs,
    or Snakemake would take the committed copy for a finished run."""
    input:
        files=[*FIGURE_FILES, *TABLES, *rules.claims.output, rules.report.output.provenance],
        studies=reported_files,
    log:
        "results/logs/reference.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("report/reference"),
    script:
        "../../scripts/report/reference.py"
