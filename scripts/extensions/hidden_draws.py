"""Test one kind of panel for hidden factors."""

from typing import TYPE_CHECKING

import pandas as pd

from igf.output.csv_tables import write_table
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import load_returns
from igf.studies.hidden import hidden_draws

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    returns = load_returns(snakemake.input.returns) if snakemake.input.returns else pd.DataFrame()
    write_table(snakemake.output.draws, hidden_draws(snakemake.wildcards["case"], snakemake.params.settings, returns))
