"""Figure 7: counts in the windows of real returns."""

from typing import TYPE_CHECKING

from igf.csv_tables import read_table
from igf.files import read_json
from igf.plots.style import save
from igf.replication.figures import windows
from igf.replication.run.logs import logged
from igf.replication.run.source import headline

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    table = read_table(snakemake.input.table)
    figure = windows.counts(table, headline(read_json(snakemake.input.source)))
    save(figure, snakemake.output)
