# What a run produces, which of it the report shows, and what is said when it ends.

import hashlib
import json
import time

from snakemake.common.configfile import load_configfile

from igf.output.files import read_json
from igf.output.progress import tell
from igf.paper.common.guards import refuse_to_mix, refuse_to_replace
from igf.paper.common.logs import errors_since
from igf.paper.common.settings import other_markets
from igf.paper.data.source import fallback_notice
from igf.studies.listing import GROUPS, OWN_SETTINGS, STUDIES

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
    *expand("results/simulation/{name}.csv", name=["eigenvalues", "participation", "counts", "localised"]),
    *expand("results/calibration/{name}.csv", name=["participation", "sensitivity", "counts", "tau"]),
    *expand("results/empirical/{name}.csv", name=["counts", "sensitivity"]),
    *expand("results/appendices/{name}.csv", name=["critical_values", "limits"]),
]
STUDY_SEEDS = range(SETTINGS["seed"], SETTINGS["seed"] + SETTINGS["robustness"]["seeds"])
# Twice the paper's cap, so that a modest change of k_max decomposes nothing again.
STUDY_VECTORS = max(30, SETTINGS["igf"]["k_max"])
OTHER_MARKETS = other_markets(SETTINGS)
# They stand in for the robustness studies that have not run.
REFERENCE_FIGURES = sorted(ROOT.glob("figures/reference/robustness_*.png"))
REPORT_LAYOUT = {
    "figures": {target: f"figures/{name}.png" for target, name in FIGURES.items()},
    "studies": [
        {key: getattr(study, key) for key in ("group", "name", "path", "stem", "caption")} for study in STUDIES.values()
    ],
    "command": "snakemake" if ROOT.samefile(".") else "igf reproduce",
}


def shown(path, category, caption):
    """Mark an output for `snakemake --report`."""
    return report(path, category=category, caption=str(ROOT / f"workflow/report/captions/{caption}.rst"))


def figure(target):
    return [f"figures/{FIGURES[target]}.pdf", shown(f"figures/{FIGURES[target]}.png", "Figures", target)]


def drawing(target, *keys):
    """A figure's parameters: its script's code, its page, and the settings that are its own."""
    page = settings("figures.width", "figures.headline")["figures"]
    return {"code": code_of(f"figures/{target}"), "page": page, "settings": settings(*keys)}


def studies_of(group):
    return [STUDIES[name] for name in GROUPS[group]]


def study_outputs(name):
    return {"table": f"results/{STUDIES[name].path}.csv", "notes": f"results/{STUDIES[name].path}.json"}


def study_files(studies):
    tables = [path for study in studies for path in study_outputs(study.name).values()]
    return [*tables, *(f"figures/{study.stem}.{kind}" for study in studies for kind in ("pdf", "png"))]


def scenario_names(*, real_only=False):
    """Imported only for a run that asks for the stress test, since it needs the numerical libraries."""
    from igf.studies.scenarios.catalogue import SCENARIOS

    return [name for name, scenario in SCENARIOS.items() if scenario.needs or not real_only]


def if_real(value):
    """An input or parameter that only the scenarios made from real returns have."""
    return lambda wildcards: value if wildcards.scenario in scenario_names(real_only=True) else []


def returns_of(wildcards):
    is_own = wildcards.market == "first"
    return (
        "results/data/returns.parquet" if is_own else f"results/extensions/markets/{wildcards.market}_returns.parquet"
    )


def markets_of(study):
    return ["first", *(key for key, market in OTHER_MARKETS.items() if study in market["studies"])]


def names_in(study):
    """The first is empty unless it is set, and then comes from the data."""
    return literal([SETTINGS["market_name"], *(OTHER_MARKETS[key]["name"] for key in markets_of(study)[1:])])


def stamp(group):
    """Identifies the settings that a group of studies depends on."""
    unrelated = {"appendices", "yahoo", "snapshot", "market_name", "estimators", "figures"}
    unrelated = unrelated.union(*OWN_SETTINGS.values()) - OWN_SETTINGS[group]
    if group == "extensions":
        unrelated.add("monte_carlo")
    relevant = {key: value for key, value in SETTINGS.items() if key not in unrelated}
    return hashlib.sha256(json.dumps(relevant, sort_keys=True).encode()).hexdigest()[:16]


def finished(study):
    notes = Path(study_outputs(study.name)["notes"])
    return notes.exists() and read_json(notes)["stamp"] == stamp(study.group)


def reported_studies():
    """A study joins the report when it is asked for, and stays for as long as the settings are its own."""
    return [study for study in STUDIES.values() if study.group in workflow.dag_settings.targets or finished(study)]


def reported_files(wildcards):
    return study_files(reported_studies())


def studies_among(files):
    """Not `reported_studies` again: by the time that the report is written, another may be half finished."""
    return [study.path for study in STUDIES.values() if study_outputs(study.name)["notes"] in files]


def were_prices_given():
    """By the user. config/config.yaml and config/quick.yaml name a source too, but only as a default."""
    given = workflow.config_settings
    files = [file for file in given.configfiles if Path(file).resolve() != (ROOT / "config/quick.yaml").resolve()]
    is_default = SETTINGS["prices"] in ("auto", "archive")
    return not is_default or "prices" in given.config or any("prices" in load_configfile(file) for file in files)


def check_before_any_job():
    jobs = [job for job in workflow.dag.needrun_jobs() if job.log]
    counted = [job.wildcards.market for job in jobs if job.rule.name == "market_counts"]
    try:
        if not were_prices_given():
            refuse_to_mix()
        refuse_to_replace((str(job.log[0]), list(map(str, job.output))) for job in jobs)
        for market in (OTHER_MARKETS[key] for key in counted if key != "first" and OTHER_MARKETS[key]["path"]):
            from igf.paper.data.cleaned import refuse_short_market

            refuse_short_market(market, SETTINGS, CACHE)
    except IgfError as error:
        workflow.persistence.unlock()
        stop(error)


def say_outcome():
    summary, manifest = Path("results/summary.txt"), Path("results/data/manifest.json")
    if summary.exists() and summary.stat().st_mtime >= STARTED:
        verdict = summary.read_text(encoding="utf-8").rstrip()
        tell(f"\n{verdict}")
    elif manifest.exists():
        for line in fallback_notice(read_json(manifest)):
            tell(line)


def say_errors():
    for line in errors_since("results/logs", STARTED):
        say(line, sys.stderr)
