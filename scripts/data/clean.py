"""Turn prices into log returns, and report what that took."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import build_panel, save_returns
from igf.returns.cleaning import summarise

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake) as say:
    panel = build_panel(read_json(snakemake.input.manifest), snakemake.params.settings, snakemake.params.cache)
    save_returns(snakemake.output.returns, panel.returns)
    write_table(snakemake.output.report, panel.report)
    for line in summarise(panel.report):
        say(f"Prices: {line}")
