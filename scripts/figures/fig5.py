"""Figure 5: the count against τ in the synthetic windows."""

from typing import TYPE_CHECKING

from igf.explaining import count_plots
from igf.output.csv_tables import read_table
from igf.output.style import page, save
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import used_tau
from igf.paper.data.source import synthetic_headline

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake), page(**snakemake.params.page):
    simulated = load_spectra(snakemake.input.spectra).provenance
    tau = used_tau(snakemake.input.tau)
    table = read_table(snakemake.input.table)
    figure = count_plots.sensitivity(table, tau, synthetic_headline(simulated), simulated["model"]["n_factors"])
    save(figure, snakemake.output)
