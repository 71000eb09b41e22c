"""Run robust-igf on the windows of a market."""

from typing import TYPE_CHECKING

from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.common.store import save_spectra
from igf.paper.data.cleaned import load_returns
from igf.paper.data.source import market_name
from igf.studies.markets import robust_counts

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    returns = load_returns(snakemake.input.returns)
    params = snakemake.params
    name = params.name or market_name(read_json(snakemake.input.source))
    save_spectra(snakemake.output.spectra, robust_counts(returns, name, params.settings, params.n_vectors))
