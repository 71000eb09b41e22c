"""The report: one HTML file with nothing outside it."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.replication.claims.judge import load_claims
from igf.replication.report import summary
from igf.replication.report.comparison import differences
from igf.replication.report.verdicts import by_figure
from igf.sources.terms import TERMS


def render(
    *,
    root: Path,
    tables: dict[str, pd.DataFrame],
    source: dict[str, Any],
    record: dict[str, Any],
    figures: dict[str, str],
    studies: list[dict[str, str]],
    finished: list[str],
    command: str,
    flags: str,
    figure_flags: str,
    is_default: bool,
    notices: list[str],
) -> str:
    """`figures` maps targets to images, and `finished` lists the paths of the studies that have run.

    A study has a `group`, a `name`, a `path` under results/, the `stem` of its figure, and a `caption`.
    `flags` give a command this run's settings, and `figure_flags` those that the paper's figures depend on.
    """
    folder, reference = root / "workflow/report", root / "results/reference"
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    sections: dict[str, dict[str, Any]] = {study["group"]: {} for study in studies}
    for study in studies:
        sections[study["group"]][study["name"]] = _study(study, study["path"] in finished, reference)
    captions = {target: (folder / f"captions/{target}.rst").read_text(encoding="utf-8") for target in figures}
    return environment.get_template("report.html.j2").render(
        tally=summary.tally(tables["claims"]),
        claims=tables["claims"].astype(object).fillna("").to_dict("records"),
        claims_by_figure=by_figure(tables["claims"], load_claims(root / "config/claims.yaml")),
        opening=summary.in_plain_words(tables["claims"], tables["empirical/counts"]),
        notices=notices,
        terms=TERMS.get(source["kind"], ""),
        source=source,
        record=record,
        settings=yaml.safe_dump(record["settings"], sort_keys=False, default_flow_style=None, allow_unicode=True),
        figures={target: _titled(captions[target]) | {"image": _embedded(path)} for target, path in figures.items()},
        critical_values=tables["appendices/critical_values"].to_dict("records"),
        studies=sections,
        differences=differences(record, tables, reference),
        command=command,
        flags=flags,
        figure_flags=figure_flags,
        is_default=is_default,
    )


def _study(listed: dict[str, str], finished: bool, reference: Path) -> dict[str, Any]:
    """A study of this run. Where it has not run, or only in part, the reference's findings stand in."""
    path, stem = listed["path"], listed["stem"]
    study = _titled(listed["caption"]) | {
        "path": path,
        "findings": [],
        "skipped": [],
        "image": "",
        "reference": [],
    }
    if finished:
        study |= read_json(f"results/{path}.json")
        if "skipped" not in read_table(f"results/{path}.csv"):
            study["image"] = _embedded(f"figures/{stem}.png")
    if (not finished or study["skipped"]) and (reference / f"{path}.json").exists():
        findings = read_json(reference / f"{path}.json")["findings"]
        study["reference"] = [finding for finding in findings if finding not in study["findings"]]
    return study | {"finished": finished}


def _titled(caption: str) -> dict[str, Any]:
    """A caption is a title, an empty line, and a paragraph."""
    title, _, text = caption.partition("\n\n")
    return {"title": title, "caption": text}


def _embedded(path: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()
