# The tables for an article, the page for the reviewer, and the committed copy of a full run.


rule tables:
    """The counts, the claims and the headline numbers, for an article."""
    input:
        tables=[rules.empirical_tables.output.counts, rules.synthetic_tables.output.tau, *rules.claims.output],
        source=rules.empirical_spectra.output.source,
    output:
        counts_csv="results/tables/counts.csv",
        counts_tex="results/tables/counts.tex",
        claims_tex="results/tables/claims.tex",
        numbers_tex="results/tables/numbers.tex",
    log:
        "results/logs/tables.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("report/tables"),
        claims=untracked(CLAIMS),
        files=contents(CLAIMS),
        settings=literal(settings("market_name", "estimators", "windows", "igf.k_max")),
    script:
        "../../scripts/report/tables.py"


rule report:
    """Write the page, with the studies that have run under these settings."""
    input:
        tables=[*TABLES, *rules.claims.output],
        source=rules.empirical_spectra.output.source,
        figures=FIGURE_FILES,
        article=rules.tables.output,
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
        finished=lambda wildcards, input: studies_among(input),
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
