"""Figure 3: mean counts against p."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.style import page, save
from igf.paper import figures
from igf.paper.common.logs import logged
from igf.paper.common.tau import with_tau

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake), page(**snakemake.params.page):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    table = read_table(snakemake.input.table)
    figure = figures.counts(table, settings)
    save(figure, snakemake.output)
