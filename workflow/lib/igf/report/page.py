"""The report: one HTML file with nothing outside it."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import yaml

from igf.files import read_json
from igf.pipeline.source import fallback_notice
from igf.report import summary
from igf.report.comparison import differences
from igf.studies.names import study_stem
from igf.tables import read_table


def render(
    *,
    root: Path,
    tables: dict[str, pd.DataFrame],
    source: dict[str, Any],
    record: dict[str, Any],
    figures: dict[str, str],
    studies: dict[str, list[str]],
    finished: list[str],
    command: str,
    flags: str,
) -> str:
    """`figures` maps targets to images, `studies` groups to names, and `finished` lists "group/name"."""
    folder, reference = root / "workflow/report", root / "results/reference"
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    sections = {
        group: {name: _study(f"{group}/{name}", f"{group}/{name}" in finished, folder, reference) for name in names}
        for group, names in studies.items()
    }
    return environment.get_template("report.html.j2").render(
        tally=summary.tally(tables["claims"]),
        claims=tables["claims"].astype(object).fillna("").to_dict("records"),
        count_line=summary.count_line(tables["empirical/counts"], record["settings"]["igf"]["k_max"]),
        fallback=fallback_notice(source),
        source=source,
        record=record,
        settings=yaml.safe_dump(record["settings"], sort_keys=False, default_flow_style=None, allow_unicode=True),
        figures={target: _caption(folder, target) | {"image": _embedded(path)} for target, path in figures.items()},
        critical_values=tables["appendices/critical_values"].to_dict("records"),
        studies=sections,
        differences=differences(record, tables, reference),
        command=command,
        flags=flags,
    )


def _study(path: str, finished: bool, folder: Path, reference: Path) -> dict[str, Any]:
    """A study of this run. Where it has not run, or only in part, the reference's findings stand in."""
    stem = study_stem(path)
    study = _caption(folder, stem) | {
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


def _caption(folder: Path, name: str) -> dict[str, Any]:
    """A caption file is a title, an empty line, and a paragraph."""
    title, _, text = (folder / "captions" / f"{name}.rst").read_text(encoding="utf-8").partition("\n\n")
    return {"title": title, "caption": text}


def _embedded(path: str) -> str:
    return "data:image/png;base64," + base64.b64encode(Path(path).read_bytes()).decode()
