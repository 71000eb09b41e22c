"""Get French's factors and the assets' sectors."""

from typing import TYPE_CHECKING

from igf.output.files import read_json, write_json
from igf.paper.common.logs import logged
from igf.studies.factors import explanatory_data

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as say:
    data = explanatory_data(snakemake.params.settings, read_json(snakemake.input.source), snakemake.params.cache)
    write_json(snakemake.output.data, data)
    for line in data["skipped"]:
        say(line)
