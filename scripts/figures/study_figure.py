"""Draw one of our studies."""

from importlib import import_module
from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.output.style import WIDTH, page, save
from igf.paper.common.logs import logged
from igf.studies.study import study_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake), page(WIDTH, snakemake.params.headline):
    table = read_table(snakemake.input.table)
    notes = read_json(snakemake.input.notes)
    draw = import_module(f"igf.studies.{snakemake.params.study}").draw
    save(study_figure(draw, table, notes), snakemake.output)
