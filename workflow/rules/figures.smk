# The paper's eight figures, then one for each of our studies. These rules only draw.


rule fig1:
    """Leading eigenvalues against p."""
    input:
        table=rules.scaling_eigenvalues.output.table,
    output:
        figure("fig1"),
    log:
        "results/logs/fig1.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig1"),
    script:
        "../../scripts/figures/fig1.py"


rule fig2:
    """Participation ratios against p."""
    input:
        table=rules.scaling_participation.output.table,
        limits=rules.limits.output.table,
    output:
        figure("fig2"),
    log:
        "results/logs/fig2.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig2"),
    script:
        "../../scripts/figures/fig2.py"


rule fig3:
    """Mean counts against p."""
    input:
        table=rules.scaling_counts.output.table,
        tau=CALIBRATED_TAU,
    output:
        figure("fig3"),
    log:
        "results/logs/fig3.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig3", "figures.methods", "igf.tau", "igf.k_max", "estimators"),
    script:
        "../../scripts/figures/fig3.py"


rule fig4:
    """Participation ratios in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.participation,
        spectra=rules.synthetic_spectra.output.spectra,
        tau=rules.synthetic_tables.output.tau,
    output:
        figure("fig4"),
    log:
        "results/logs/fig4.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig4"),
    script:
        "../../scripts/figures/fig4.py"


rule fig5:
    """The count against τ in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.sensitivity,
        spectra=rules.synthetic_spectra.output.spectra,
        tau=rules.synthetic_tables.output.tau,
    output:
        figure("fig5"),
    log:
        "results/logs/fig5.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig5"),
    script:
        "../../scripts/figures/fig5.py"


rule fig6:
    """Counts in the synthetic windows."""
    input:
        table=rules.synthetic_tables.output.counts,
        spectra=rules.synthetic_spectra.output.spectra,
        tau=rules.synthetic_tables.output.tau,
    output:
        figure("fig6"),
    log:
        "results/logs/fig6.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig6", "figures.methods", "igf.k_max", "estimators"),
    script:
        "../../scripts/figures/fig6.py"


rule fig7:
    """Counts in the windows of real returns."""
    input:
        table=rules.empirical_tables.output.counts,
        source=rules.empirical_spectra.output.source,
        tau=CALIBRATED_TAU,
    output:
        figure("fig7"),
    log:
        "results/logs/fig7.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig7", "figures.methods", "market_name", "estimators", "igf.tau", "igf.k_max"),
    script:
        "../../scripts/figures/fig7.py"


rule fig8:
    """The count against τ in the windows of real returns."""
    input:
        table=rules.empirical_tables.output.sensitivity,
        source=rules.empirical_spectra.output.source,
        tau=CALIBRATED_TAU,
    output:
        figure("fig8"),
    log:
        "results/logs/fig8.log",
    conda:
        "../../envs/environment.yaml"
    params:
        **drawing("fig8", "market_name", "igf.tau", "igf.k_max"),
    script:
        "../../scripts/figures/fig8.py"


for study in STUDIES.values():

    rule:
        name:
            f"{study.name}_figure"
        input:
            **study_outputs(study.name),
        output:
            f"figures/{study.stem}.pdf",
            shown(f"figures/{study.stem}.png", study.group.capitalize(), "study"),
        log:
            f"results/logs/{study.name}_figure.log",
        conda:
            "../../envs/environment.yaml"
        params:
            code=code_of("figures/study_figure", f"igf.studies.{study.name}.draw"),
            study=study.name,
            headline=SETTINGS["figures"]["headline"],
            caption=literal(study.caption),
        script:
            "../../scripts/figures/study_figure.py"
