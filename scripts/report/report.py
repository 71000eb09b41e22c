"""Write the report, the record of this run, and the lines for the terminal."""

from pathlib import Path
from typing import TYPE_CHECKING

from igf.output.csv_tables import read_results
from igf.output.files import read_json, write_json, write_text
from igf.paper.calibration import calibration_line
from igf.paper.common.logs import logged
from igf.paper.common.settings import CALIBRATED, open_sizes, resolve
from igf.paper.common.tau import with_sizes
from igf.paper.data.source import fallback_notice
from igf.paper.report.page import render
from igf.paper.report.provenance import changed_settings, config_flags, provenance, without_folders
from igf.paper.report.summary import terminal_lines, why_yahoo_differs
from igf.studies.listing import OWN_SETTINGS, too_few_draws

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    configured = snakemake.params.settings
    layout = snakemake.params.layout
    root = Path(snakemake.params.root)
    tables = read_results(snakemake.input.tables)
    source = read_json(snakemake.input.source)
    settings = with_sizes(configured, [snakemake.input.source])
    record = provenance(settings, source, root)

    defaults = resolve({}, root / "workflow/schemas/config.schema.yaml")
    defaults["calibration"] |= dict.fromkeys(open_sizes(configured))
    changes = changed_settings(without_folders(configured), defaults)
    studies_own = set().union(*OWN_SETTINGS.values())

    calibration = calibration_line(tables["calibration/tau"], tables["calibration/sensitivity"], settings)
    notices = fallback_notice(source)
    if source["sp500"] and settings["igf"]["tau"] == CALIBRATED:
        notices.append(calibration)
    notices += why_yahoo_differs(source, tables["claims"], root / "results/reference", layout["command"])
    page = render(
        root=root,
        tables=tables,
        source=source,
        settings=settings,
        record=record,
        finished=snakemake.params.finished,
        too_few=too_few_draws(settings, defaults),
        flags=config_flags(changes),
        figure_flags=config_flags({key: value for key, value in changes.items() if key not in studies_own}),
        # The last three change no verdict.
        is_default=set(changes) <= {*studies_own, "market_name", "estimators", "figures"},
        notices=notices,
        calibration=calibration,
        **layout,
    )
    write_text(snakemake.output.page, page)
    write_json(snakemake.output.provenance, record)
    lines = terminal_lines(tables, source, settings, notices if source["sp500"] else [*notices, calibration])
    write_text(snakemake.output.summary, "\n".join(lines) + "\n")
