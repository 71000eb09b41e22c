# The paper's eight figures, then one for each of our studies. These rules only draw.


rule fig1:
    """Leading eigenvalues against p."""
    input:
        table=rules.scaling_eigenvalues.output.table,
    output:
        figure("fig1"),
    script:
        "../../scripts/figures/fig1.py"


rule fig2:
    """Participation ratios against p."""
    input:
        table=rules.scaling_participation.output.table,
    output:
        figure("fig2"),
    script:
        "../../scripts/figures/fig2.py"


rule fig3:
    """Mean counts against p."""
    input:
        table=rules.scaling_counts.output.table,
    output:
        figure("fig3"),
    script:
        "../../scripts/figures/fig3.py"


rule fig4:
    """Participation ratios in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.participation,
    output:
        figure("fig4"),
    params:
        settings=settings("igf.tau", "calibration.n_assets", "calibration.n_windows", "windows.length"),
    script:
        "../../scripts/figures/fig4.py"


rule fig5:
    """The count against τ in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.sensitivity,
    output:
        figure("fig5"),
    params:
        settings=settings(
            "igf.tau", "model.n_factors", "calibration.n_assets", "calibration.n_windows", "windows.length"
        ),
    script:
        "../../scripts/figures/fig5.py"


rule fig6:
    """Counts in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.counts,
    output:
        figure("fig6"),
    params:
        settings=settings("model.n_factors", "calibration.n_assets", "calibration.n_windows", "windows.length"),
    script:
        "../../scripts/figures/fig6.py"


rule fig7:
    """Counts in the windows of real returns."""
    input:
        table=rules.empirical_tables.output.counts,
        source=rules.empirical_spectra.output.source,
    output:
        figure("fig7"),
    script:
        "../../scripts/figures/fig7.py"


rule fig8:
    """The count against τ in the windows of real returns."""
    input:
        table=rules.empirical_tables.output.sensitivity,
        source=rules.empirical_spectra.output.source,
    output:
        figure("fig8"),
    params:
        settings=settings("igf.tau"),
    script:
        "../../scripts/figures/fig8.py"


for study in STUDIES.values():

    rule:
        name:
            f"{study.name}_figure"
        input:
            **study_outputs(study.name),
            drawing=modules_behind(study.drawing),
        output:
            f"figures/{study.stem}.pdf",
            shown(f"figures/{study.stem}.png", study.group.capitalize(), "study"),
        params:
            drawing=study.drawing,
            caption=literal(study.caption),
        script:
            "../../scripts/figures/study_figure.py"
