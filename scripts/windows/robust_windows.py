"""Count by robust-igf in each window of a market."""

import warnings
from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import load_returns
from igf.paper.windows import robust_counts

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as say, warnings.catch_warnings(record=True) as caught:
    returns = load_returns(snakemake.input.returns)
    write_table(snakemake.output.counts, robust_counts(returns, snakemake.params.settings["windows"]))
    for warning in caught:
        say(f"robust-igf: {warning.message}")
