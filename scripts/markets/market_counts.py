"""Decompose the windows of a market, and count factors that are planted in them."""

from typing import TYPE_CHECKING

from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.common.store import save_spectra
from igf.paper.data.cleaned import load_returns
from igf.paper.data.source import market_name
from igf.studies.markets import market_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    returns = load_returns(snakemake.input.returns)
    params = snakemake.params
    name = params.name or market_name(read_json(snakemake.input.source))
    with_gaps = load_returns(snakemake.input.with_gaps)
    save_spectra(snakemake.output.spectra, market_spectra(returns, with_gaps, name, params.settings, params.n_vectors))
