"""Read and clean one of the further markets."""

from typing import TYPE_CHECKING

from igf.replication.run.cleaned import further_panel
from igf.replication.run.logs import logged
from igf.replication.run.returns_file import save_returns

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as say:
    returns, notes = further_panel(snakemake.params.market, snakemake.params.settings)
    save_returns(snakemake.output.returns, returns)
    for line in notes:
        say(f"{snakemake.params.market['name']}: {line}")
