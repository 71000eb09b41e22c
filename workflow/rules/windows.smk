# Moving windows of real returns (figures 7 and 8).


rule empirical_spectra:
    """Decompose each window, or take the spectra from the archive."""
    input:
        manifest=rules.download.output.manifest,
        returns=rules.clean.output.returns,
        cleaning=rules.clean.output.report,
    output:
        spectra="results/empirical/spectra.npz",
        source="results/empirical/source.json",
    log:
        "results/logs/empirical_spectra.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        code=code_of("windows/empirical_spectra"),
        archive=untracked(ARCHIVE),
        files=contents(ARCHIVE),
        settings=settings("windows", "cleaning", "dates"),
    script:
        "../../scripts/windows/empirical_spectra.py"


rule robust_windows:
    """Our count in each window of a market, as `igf rolling` gives it."""
    input:
        returns=rules.keep_gaps.output.returns,
    output:
        counts="results/empirical/robust/{market}.csv",
    log:
        "results/logs/robust_windows/{market}.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        code=code_of("windows/robust_windows"),
        settings=settings("windows"),
    script:
        "../../scripts/windows/robust_windows.py"


rule empirical_tables:
    """The numbers of figures 7 and 8."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
        robust=["results/empirical/robust/first.csv"] if "robust-igf" in SETTINGS["estimators"] else [],
        tau=CALIBRATED_TAU,
    output:
        counts="results/empirical/counts.csv",
        sensitivity="results/empirical/sensitivity.csv",
    log:
        "results/logs/empirical_tables.log",
    priority: 1
    conda:
        "../../envs/environment.yaml"
    params:
        code=counting_code("windows/empirical_tables"),
        settings=settings("igf", "onatski", "estimators", "calibration.tau_grid"),
    script:
        "../../scripts/windows/empirical_tables.py"


rule archive:
    """Pack this run's window spectra in the form that workflow/archive holds."""
    input:
        spectra=rules.empirical_spectra.output.spectra,
    output:
        archive="results/archive/sp500_spectra.npz",
    log:
        "results/logs/archive.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("windows/archive"),
    script:
        "../../scripts/windows/archive.py"
