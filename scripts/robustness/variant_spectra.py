"""Decompose the windows of one kind of altered panel."""

from typing import TYPE_CHECKING

from igf.paper.common.logs import logged
from igf.paper.common.store import save_spectra
from igf.paper.data.cleaned import load_returns
from igf.studies.variants import lengths, subsets, survivors, variant_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    returns = load_returns(snakemake.input.returns)
    variants = {
        "keep90": subsets(returns, 90, settings),
        "keep95": subsets(returns, 95, settings),
        "survivors": survivors(returns, settings),
        "lengths": lengths(returns, settings),
    }[snakemake.wildcards["variant"]]
    spectra = variant_spectra(
        variants,
        has_prices=not returns.empty,
        step=settings["windows"]["step"],
        n_vectors=snakemake.params.n_vectors,
    )
    save_spectra(snakemake.output.spectra, spectra)
