# The paper's eight figures, then one for each of our studies. These rules only draw.


rule fig1:
    """Leading eigenvalues against p."""
    input:
        table=rules.scaling_eigenvalues.output.table,
        code=code("fig1"),
    output:
        figure("fig1"),
    log:
        "results/logs/fig1.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    script:
        "../../scripts/fig1.py"


rule fig2:
    """Participation ratios against p."""
    input:
        table=rules.scaling_participation.output.table,
        code=code("fig2"),
    output:
        figure("fig2"),
    log:
        "results/logs/fig2.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    script:
        "../../scripts/fig2.py"


rule fig3:
    """Mean counts against p."""
    input:
        table=rules.scaling_counts.output.table,
        code=code("fig3"),
    output:
        figure("fig3"),
    log:
        "results/logs/fig3.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    script:
        "../../scripts/fig3.py"


rule fig4:
    """Participation ratios in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.participation,
        code=code("fig4"),
    output:
        figure("fig4"),
    log:
        "results/logs/fig4.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("igf.tau", "calibration.n_assets", "calibration.n_windows", "windows.length"),
    script:
        "../../scripts/fig4.py"


rule fig5:
    """The count against τ in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.sensitivity,
        code=code("fig5"),
    output:
        figure("fig5"),
    log:
        "results/logs/fig5.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings(
            "igf.tau", "model.n_factors", "calibration.n_assets", "calibration.n_windows", "windows.length"
        ),
    script:
        "../../scripts/fig5.py"


rule fig6:
    """Counts in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.counts,
        code=code("fig6"),
    output:
        figure("fig6"),
    log:
        "results/logs/fig6.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("model.n_factors", "calibration.n_assets", "calibration.n_windows", "windows.length"),
    script:
        "../../scripts/fig6.py"


rule fig7:
    """Counts in the windows of real returns."""
    input:
        table=rules.empirical_tables.output.counts,
        source=rules.empirical_spectra.output.source,
        code=code("fig7"),
    output:
        figure("fig7"),
    log:
        "results/logs/fig7.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    script:
        "../../scripts/fig7.py"


rule fig8:
    """The count against τ in the windows of real returns."""
    input:
        table=rules.empirical_tables.output.sensitivity,
        source=rules.empirical_spectra.output.source,
        code=code("fig8"),
    output:
        figure("fig8"),
    log:
        "results/logs/fig8.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=600,
        runtime=5,
    params:
        settings=settings("igf.tau"),
    script:
        "../../scripts/fig8.py"


for study in [study for group in STUDIES for study in studies_of(group)]:

    rule:
        name:
            f"{Path(study).name}_figure"
        input:
            table=f"results/{study}.csv",
            notes=f"results/{study}.json",
            code=code("study_figure"),
        output:
            study_figure(study),
        log:
            f"results/logs/{study}_figure.log",
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=600,
            runtime=5,
        params:
            study=lambda wildcards, study=study: study,
        script:
            "../../scripts/study_figure.py"
