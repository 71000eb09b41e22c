"""Refresh the committed copy of a full run."""

from pathlib import Path
from typing import TYPE_CHECKING

from igf.output.files import write_bytes
from igf.paper.common.logs import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    for path in map(Path, [*snakemake.input.files, *snakemake.input.studies]):
        top, *rest = path.parts
        write_bytes(Path(top, "reference", *rest), path.read_bytes())
