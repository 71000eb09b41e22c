"""Turn a market's prices into the returns that robust-igf takes."""

from typing import TYPE_CHECKING

from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.data.cleaned import other_with_gaps, own_with_gaps, save_returns

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    params = snakemake.params
    if params.market:
        returns = other_with_gaps(params.market, params.settings, params.cache)
    else:
        returns = own_with_gaps(read_json(snakemake.input.source), params.settings, params.cache)
    save_returns(snakemake.output.returns, returns)
