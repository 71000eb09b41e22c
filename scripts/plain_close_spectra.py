"""Decompose the windows of the unadjusted closes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from igf.files import read_json
from igf.pipeline.logs import logged
from igf.pipeline.panel import plain_close_returns
from igf.pipeline.settings import local_path
from igf.store import save_spectra
from igf.studies.variants import Variant, variant_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings, manifest = snakemake.params.settings, read_json(snakemake.input.manifest)

    def variants() -> Iterator[Variant]:
        returns = plain_close_returns(manifest, settings, snakemake.params.cache)
        yield "plain closes", returns, settings["windows"]["length"]

    has_prices = manifest["kind"] != "archive" or bool(local_path(settings, "plain_close"))
    spectra = variant_spectra(
        variants(),
        has_prices=has_prices,
        step=settings["windows"]["step"],
        n_vectors=snakemake.params.n_vectors,
    )
    save_spectra(snakemake.output.spectra, spectra)
