"""Get the index's past members, their prices and their sectors."""

from typing import TYPE_CHECKING

from igf.output.files import read_json, write_json
from igf.paper.common.logs import logged
from igf.studies.membership import fetch_members, fetch_sectors

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = snakemake.params.settings
    cache = snakemake.params.cache
    skipped = fetch_members(read_json(snakemake.input.source), settings["snapshot"]["mirror"], cache)
    sectors = {} if skipped else fetch_sectors(settings, cache)
    write_json(snakemake.output.status, {"format_version": 1, "skipped": skipped, "sectors": sectors})
