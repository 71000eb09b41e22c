# A verdict on each claim of the paper.


rule claims:
    """Judge each claim of the paper on this run."""
    input:
        tables=TABLES,
        source=rules.empirical_spectra.output.source,
        tau=CALIBRATED_TAU,
        sizes=DATA_SIZES,
    output:
        table=shown("results/claims.csv", "Verdict", "claims"),
    log:
        "results/logs/claims.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("claims/claims"),
        claims=untracked(CLAIMS),
        files=contents(CLAIMS),
        settings=settings("model", "monte_carlo", "igf", "windows", "calibration", "cleaning", "appendices"),
    script:
        "../../scripts/claims/claims.py"
