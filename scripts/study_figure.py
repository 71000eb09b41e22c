"""Draw one of our studies."""

from typing import TYPE_CHECKING

from igf.files import read_json
from igf.pipeline.logs import logged
from igf.plots.study import DRAWINGS, study_figure
from igf.plots.style import save
from igf.tables import read_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    table, notes = read_table(snakemake.input.table), read_json(snakemake.input.notes)
    save(study_figure(DRAWINGS[snakemake.params.study], table, notes), snakemake.output)
