"""Figure 2: participation ratios against p."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.style import page, save
from igf.paper import figures
from igf.paper.common.logs import logged

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake), page(**snakemake.params.page):
    table = read_table(snakemake.input.table)
    figure = figures.participation(table, read_table(snakemake.input.limits))
    save(figure, snakemake.output)
