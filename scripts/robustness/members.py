"""Get the index's past members and their prices."""

from typing import TYPE_CHECKING

from igf.output.files import read_json, write_json
from igf.replication.run.logs import logged
from igf.studies.survivorship.panels import fetch_members

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    mirror = snakemake.params.settings["snapshot"]["mirror"]
    skipped = fetch_members(read_json(snakemake.input.source), mirror, snakemake.params.cache)
    write_json(snakemake.output.status, {"format_version": 1, "skipped": skipped})
