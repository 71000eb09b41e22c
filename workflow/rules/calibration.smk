# Calibrating τ on synthetic moving windows (figures 4 to 6).


rule synthetic_spectra:
    """Simulate the synthetic windows, and decompose them."""
    input:
        sizes=DATA_SIZES,
    output:
        spectra="results/calibration/spectra.npz",
    log:
        "results/logs/synthetic_spectra.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        runtime=15,
    params:
        code=code_of("calibration/synthetic_spectra"),
        settings=settings("model", *CALIBRATION),
        seed=SETTINGS["seed"],
        n_vectors=None,  # all of them
    script:
        "../../scripts/calibration/synthetic_spectra.py"


rule synthetic_tables:
    """The numbers of figures 4 to 6, and the τ that they point to."""
    input:
        spectra=rules.synthetic_spectra.output.spectra,
        sizes=DATA_SIZES,
    output:
        participation="results/calibration/participation.csv",
        sensitivity="results/calibration/sensitivity.csv",
        counts="results/calibration/counts.csv",
        tau="results/calibration/tau.csv",
    log:
        "results/logs/synthetic_tables.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    params:
        code=counting_code("calibration/synthetic_tables"),
        settings=settings("model.n_factors", "igf", "onatski", "estimators", "calibration", "windows"),
    script:
        "../../scripts/calibration/synthetic_tables.py"
