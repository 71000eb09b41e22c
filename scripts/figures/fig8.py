"""Figure 8: the count against τ in the windows of real returns."""

from typing import TYPE_CHECKING

from igf.explaining import count_plots
from igf.output.csv_tables import read_table
from igf.output.files import read_json
from igf.output.style import page, save
from igf.paper.common.logs import logged
from igf.paper.common.tau import with_tau
from igf.paper.data.source import headline

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake), page(**snakemake.params.page):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    table = read_table(snakemake.input.table)
    data = headline(read_json(snakemake.input.source), settings["market_name"])
    figure = count_plots.sensitivity(table, settings["igf"]["tau"], data, k_max=settings["igf"]["k_max"])
    save(figure, snakemake.output)
