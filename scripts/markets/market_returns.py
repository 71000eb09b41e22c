"""Get and clean a market that is not the run's own."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.data.cleaned import other_panel, save_returns

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as say:
    returns, notes = other_panel(snakemake.params.market, snakemake.params.settings, snakemake.params.cache)
    save_returns(snakemake.output.returns, returns)
    for line in notes:
        say(f"{snakemake.params.market['name']}: {line}")
