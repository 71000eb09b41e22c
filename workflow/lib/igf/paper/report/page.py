"""The report: one HTML file that works offline. It judges the paper, or on other prices describes their market."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.paper.claims.judge import load_claims
from igf.paper.common.settings import Settings
from igf.paper.data.source import market_name, synthetic_headline
from igf.paper.report import market, summary
from igf.paper.report.provenance import differences
from igf.paper.report.verdicts import by_figure
from igf.sources.cache import TERMS


def render(
    *,
    root: Path,
    tables: dict[str, pd.DataFrame],
    source: dict[str, Any],
    settings: Settings,
    record: dict[str, Any],
    figures: dict[str, str],
    studies: list[dict[str, str]],
    finished: list[str],
    too_few: dict[str, str],
    **words: Any,
) -> str:
    """`figures` maps targets to images, and `finished` lists the paths of the studies that have run.

    A study has a `group`, a `name`, a `path` under results/, the `stem` of its figure, and a `caption`. `too_few` says,
    by name, why a study's findings are not to be quoted. `words` go to the template: the `command`, the `flags` that
    give it this run's settings, the `figure_flags` that the paper's figures depend on, `is_default`, `notices` and the
    line on the `calibration`.
    """
    folder = root / "workflow/report"
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    sections: dict[str, dict[str, Any]] = {study["group"]: {} for study in studies}
    for study in studies:
        shown = _study(study, study["path"] in finished, too_few.get(study["name"], ""))
        # Only these studies bear on the paper's verdict.
        may_stand_in = source["sp500"] and study["group"] == "robustness"
        sections[study["group"]][study["name"]] = shown | (_stand_in(shown, root) if may_stand_in else {})
    captions = {target: (folder / f"captions/{target}.rst").read_text(encoding="utf-8") for target in figures}
    if source["sp500"]:
        template = "report.html.j2"
        own = _about_the_paper(tables, source, record, root)
    else:
        template = "market.html.j2"
        own = _about_the_market(tables, source, settings)
    return environment.get_template(template).render(
        terms=TERMS.get(source["kind"], ""),
        source=source,
        record=record,
        settings=yaml.safe_dump(record["settings"], sort_keys=False, default_flow_style=None, allow_unicode=True),
        figures={target: _titled(captions[target]) | {"image": _embedded(path)} for target, path in figures.items()},
        width=settings["figures"]["width"],
        studies=sections,
        **own,
        **words,
    )


def _about_the_paper(
    tables: dict[str, pd.DataFrame], source: dict[str, Any], record: dict[str, Any], root: Path
) -> dict[str, Any]:
    return {
        "tally": summary.tally(tables["claims"]),
        "claims": tables["claims"].astype(object).fillna("").to_dict("records"),
        "claims_by_figure": by_figure(tables["claims"], load_claims(root / "config/claims.yaml")),
        "opening": summary.in_plain_words(
            tables["claims"], tables["empirical/counts"], is_from_yahoo=source["kind"] == "yahoo"
        ),
        "critical_values": tables["appendices/critical_values"].to_dict("records"),
        "differences": differences(record, tables, root / "results/reference"),
        "has_manual": root.samefile(".") and Path("README.md").exists(),
    }


def _about_the_market(tables: dict[str, pd.DataFrame], source: dict[str, Any], settings: Settings) -> dict[str, Any]:
    return {
        "market": market_name(source, settings["market_name"]),
        "data": market.data_line(source),
        "opening": market.opening(tables["empirical/counts"], tables["calibration/tau"], settings),
        "estimators": market.estimator_rows(tables["empirical/counts"], settings),
        "simulated": synthetic_headline(settings),
    }


def _study(listed: dict[str, str], finished: bool, too_few: str) -> dict[str, Any]:
    """A study as this run has it."""
    study = listed | _titled(listed["caption"]) | {"finished": finished, "findings": [], "skipped": []}
    study |= dict.fromkeys(("image", "reference", "reference_image"), "")
    if finished:
        study |= read_json(f"results/{listed['path']}.json")
        if "skipped" not in read_table(f"results/{listed['path']}.csv"):
            study["image"] = _embedded(f"figures/{listed['stem']}.png")
            if too_few:
                study |= {"findings": [], "skipped": [too_few]}
    return study


def _stand_in(study: dict[str, Any], root: Path) -> dict[str, Any]:
    """The reference run's findings and figure, for what this run lacks of a study."""
    notes = root / f"results/reference/{study['path']}.json"
    image = root / f"figures/reference/{study['stem']}.png"
    if (study["finished"] and not study["skipped"]) or not notes.exists():
        return {}
    return {
        "reference": [finding for finding in read_json(notes)["findings"] if finding not in study["findings"]],
        "reference_image": _embedded(image) if image.exists() and not study["image"] else "",
    }


def _titled(caption: str) -> dict[str, Any]:
    """A caption is a title and a paragraph. That of one of the paper's figures has a second, on the paper's own."""
    return dict(zip(("title", "caption", "papers"), [*caption.split("\n\n", 2), ""], strict=False))


def _embedded(path: str | Path) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()
