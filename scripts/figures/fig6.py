"""Figure 6: counts in the synthetic windows."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.plots.style import page, save
from igf.replication import figures
from igf.replication.run.logs import logged
from igf.replication.run.source import synthetic_headline
from igf.replication.run.tau import with_sizes, with_tau

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]), page(**snakemake.params.settings["figures"]):
    settings = with_sizes(with_tau(snakemake.params.settings, snakemake.input.tau), snakemake.input.sizes)
    table = read_table(snakemake.input.table)
    figure = figures.window_counts(table, synthetic_headline(settings), settings, settings["model"]["n_factors"])
    save(figure, snakemake.output)
