"""Settle where the prices come from."""

from typing import TYPE_CHECKING

from igf.output.files import write_json
from igf.paper.common.logs import logged
from igf.paper.data.acquire import acquire
from igf.sources.cache import TERMS

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as say:
    manifest = acquire(snakemake.params.settings, snakemake.params.cache)
    write_json(snakemake.output.manifest, manifest)
    if terms := TERMS.get(manifest["kind"]):
        say(terms)
