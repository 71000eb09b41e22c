"""Figure 6: counts in the synthetic windows."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table
from igf.output.style import page, save
from igf.paper import figures
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import at_tau, used_tau
from igf.paper.data.source import synthetic_headline

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake), page(**snakemake.params.page):
    simulated = load_spectra(snakemake.input.spectra).provenance
    settings = at_tau(snakemake.params.settings, used_tau(snakemake.input.tau))
    table = read_table(snakemake.input.table)
    figure = figures.window_counts(table, synthetic_headline(simulated), settings, simulated["model"]["n_factors"])
    save(figure, snakemake.output)
