"""Get and clean the prices of a second market, if there is one."""

from typing import TYPE_CHECKING

from igf.replication.run.cleaned import second_panel
from igf.replication.run.logs import logged
from igf.replication.run.returns_file import save_returns

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as say:
    returns, notes = second_panel(snakemake.params.settings, snakemake.params.cache)
    save_returns(snakemake.output.returns, returns)
    for line in notes:
        say(f"Second market: {line}")
