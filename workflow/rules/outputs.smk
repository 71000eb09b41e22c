# What a run produces, which of it the report shows, and what is said when it ends.

import hashlib
import json
import time

from igf.files import read_json
from igf.pipeline.logs import errors_since
from igf.pipeline.source import fallback_notice
from igf.studies.names import study_stem

STARTED = time.time()
FIGURES = {
    "fig1": "fig1_eigenvalues",
    "fig2": "fig2_participation",
    "fig3": "fig3_counts",
    "fig4": "fig4_synthetic_participation",
    "fig5": "fig5_synthetic_sensitivity",
    "fig6": "fig6_synthetic_counts",
    "fig7": "fig7_empirical_counts",
    "fig8": "fig8_empirical_sensitivity",
}
FIGURE_FILES = expand("figures/{name}.{kind}", name=FIGURES.values(), kind=["pdf", "png"])
TABLES = [
    *expand("results/simulation/{name}.csv", name=["eigenvalues", "participation", "counts"]),
    *expand("results/calibration/{name}.csv", name=["participation", "sensitivity", "counts", "tau"]),
    *expand("results/empirical/{name}.csv", name=["counts", "sensitivity"]),
    *expand("results/appendices/{name}.csv", name=["critical_values", "limits"]),
]
STUDIES = {
    "robustness": ["k_max", "seeds", "universe", "readings"],
    "extensions": ["stress", "detection", "markets", "factors"],
}
SIMULATED_SCENARIOS = ["noise", "one_factor", "paper", "heavy_tails", "volatility_clustering", "unequal_noise"]
REAL_SCENARIOS = ["real_no_factor", "real_market_only"]
STUDY_SEEDS = range(SETTINGS["seed"], SETTINGS["seed"] + SETTINGS["robustness"]["seeds"])
# Twice the paper's cap, so that a modest change of k_max decomposes nothing again.
STUDY_VECTORS = max(30, SETTINGS["igf"]["k_max"])
REPORT_LAYOUT = {
    "root": str(ROOT),
    "figures": {target: f"figures/{name}.png" for target, name in FIGURES.items()},
    "studies": STUDIES,
    "command": "snakemake" if LIBRARY.is_dir() else "igf reproduce",
}


def shown(path, category, caption):
    """Mark an output for `snakemake --report`."""
    return report(path, category=category, caption=str(ROOT / f"workflow/report/captions/{caption}.rst"))


def figure(target):
    return [f"figures/{FIGURES[target]}.pdf", shown(f"figures/{FIGURES[target]}.png", "Figures", target)]


def study_figure(study):
    group, stem = Path(study).parent.name, study_stem(study)
    return [f"figures/{stem}.pdf", shown(f"figures/{stem}.png", group.capitalize(), stem)]


def studies_of(group):
    return [f"{group}/{name}" for name in STUDIES[group]]


def study_files(*studies):
    tables = expand("results/{study}.{kind}", study=studies, kind=["csv", "json"])
    stems = list(map(study_stem, studies))
    return [*tables, *expand("figures/{stem}.{kind}", stem=stems, kind=["pdf", "png"])]


def stamp(group):
    """Identifies the settings that a group of studies depends on."""
    own = {"robustness": {"robustness", "plain_close"}, "extensions": {"extensions", "french", "second_market"}}
    unrelated = {"monte_carlo", "appendices", "yahoo"}.union(*own.values()) - own[group]
    relevant = {key: value for key, value in SETTINGS.items() if key not in unrelated}
    return hashlib.sha256(json.dumps(relevant, sort_keys=True).encode()).hexdigest()[:16]


def finished(study):
    notes = Path(f"results/{study}.json")
    return notes.exists() and read_json(notes)["stamp"] == stamp(Path(study).parent.name)


def reported_studies(wildcards):
    """A study joins the report when it is asked for, and stays for as long as the settings are its own."""
    asked = workflow.dag_settings.targets
    return [study for group in STUDIES for study in studies_of(group) if group in asked or finished(study)]


def reported_files(wildcards):
    return study_files(*reported_studies(wildcards))


def files_under(folder):
    return sorted(str(path) for path in (ROOT / folder).rglob("*") if path.is_file())


def say_outcome():
    summary, manifest = Path("results/summary.txt"), Path("results/data/manifest.json")
    if summary.exists() and summary.stat().st_mtime >= STARTED:
        print("", summary.read_text(encoding="utf-8"), sep="\n", file=sys.stderr)
    elif manifest.exists():
        for line in fallback_notice(read_json(manifest)):
            print(line, file=sys.stderr)


def say_errors():
    for line in errors_since("results/logs", STARTED):
        print(line, file=sys.stderr)
