"""Get the index's past members, their prices and their sectors."""

from typing import TYPE_CHECKING

from igf.output.files import read_json, write_json
from igf.paper.common.logs import logged
from igf.studies.membership import fetch_members, sectors_by_symbol

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    cache = snakemake.params.cache
    skipped = fetch_members(read_json(snakemake.input.source), settings["snapshot"]["mirror"], cache)
    sectors = {} if skipped else sectors_by_symbol(settings)
    write_json(snakemake.output.status, {"format_version": 1, "skipped": skipped, "sectors": sectors})
