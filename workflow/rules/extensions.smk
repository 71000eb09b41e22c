# Beyond the paper: our estimators and their rivals, on panels whose truth is known.

GRID_KEYS = [f"monte_carlo.{key}" for key in ("p_min", "p_max", "p_step", "q")]


rule extensions:
    input:
        study_files(studies_of("extensions")),
        "results/report.html",


rule stress_draws:
    """Run every estimator on the draws of one scenario."""
    input:
        returns=if_real(rules.clean.output.returns),
        data=if_real("results/extensions/factors/explanatory.json"),
    output:
        draws="results/extensions/draws/stress_{scenario}.csv",
    log:
        "results/logs/stress_draws/{scenario}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["draws"] // 10,
    params:
        code=code_of("extensions/stress_draws"),
        settings=settings("seed", "extensions.draws"),
        windows=if_real(SETTINGS["windows"]),
    script:
        "../../scripts/extensions/stress_draws.py"


rule stress_study:
    """Every estimator on every scenario."""
    input:
        draws=lambda wildcards: expand(rules.stress_draws.output.draws, scenario=scenario_names()),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("stress"),
    log:
        "results/logs/stress_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("extensions/stress_study"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/stress_study.py"


rule detection_draws:
    """Run every estimator at one strength of the weak factors."""
    output:
        draws="results/extensions/draws/strength_{strength}.csv",
    log:
        "results/logs/detection_draws/{strength}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["detection_draws"] // 10,
    params:
        code=code_of("extensions/detection_draws"),
        settings=settings("seed", "extensions.detection_draws"),
    script:
        "../../scripts/extensions/detection_draws.py"


rule detection_study:
    """Detection against signal strength."""
    input:
        draws=expand(rules.detection_draws.output.draws, strength=SETTINGS["extensions"]["strengths"]),
    output:
        **study_outputs("detection"),
    log:
        "results/logs/detection_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("extensions/detection_study"),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/detection_study.py"


rule hidden_draws:
    """Test one kind of panel for factors under the BBP threshold."""
    input:
        returns=lambda wildcards: rules.clean.output.returns if wildcards.case == "real" else [],
    output:
        draws="results/extensions/draws/hidden_{case}.csv",
    log:
        "results/logs/hidden_draws/{case}.log",
    priority: 1  # the longest jobs go first, so that no core idles at the end
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=10 + SETTINGS["extensions"]["draws"] // 8,
    params:
        code=code_of("extensions/hidden_draws"),
        settings=settings("seed", "extensions.draws", "model", "windows.length", *GRID_KEYS),
    script:
        "../../scripts/extensions/hidden_draws.py"


rule hidden_study:
    """The level and the power of the test for hidden factors."""
    input:
        draws=expand(rules.hidden_draws.output.draws, case=["level", "near", "grid", "real"]),
        source=rules.empirical_spectra.output.source,
    output:
        **study_outputs("hidden"),
    log:
        "results/logs/hidden_study.log",
    conda:
        "../../envs/environment.yaml"
    params:
        code=code_of("extensions/hidden_study"),
        name=literal(SETTINGS["market_name"]),
        stamp=stamp("extensions"),
    script:
        "../../scripts/extensions/hidden_study.py"
