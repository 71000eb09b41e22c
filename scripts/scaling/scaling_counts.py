"""Tabulate the simulated counts against p."""

from typing import TYPE_CHECKING

from igf.core.model import BrownHarding
from igf.output.csv_tables import write_table
from igf.paper.common.counting import PaperEstimators
from igf.paper.common.logs import logged
from igf.paper.common.replications import read_batches
from igf.paper.common.tau import with_tau
from igf.paper.scaling.tables import count_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    spectra = read_batches(snakemake.input.spectra, settings["monte_carlo"]["replications"])
    table = count_table(
        spectra,
        BrownHarding(**settings["model"]),
        settings["monte_carlo"]["q"],
        PaperEstimators.configured(settings),
    )
    write_table(snakemake.output.table, table)
