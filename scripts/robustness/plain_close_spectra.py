"""Decompose the windows of the unadjusted closes."""

from typing import TYPE_CHECKING

from igf.output.files import read_json
from igf.paper.common.logs import logged
from igf.paper.common.settings import local_path
from igf.paper.common.store import save_spectra
from igf.studies.variants import plain_closes, variant_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = snakemake.params.settings
    manifest = read_json(snakemake.input.manifest)
    has_prices = manifest["kind"] != "archive" or bool(local_path(settings, "plain_close"))
    spectra = variant_spectra(
        plain_closes(manifest, settings, snakemake.params.cache),
        has_prices=has_prices,
        step=settings["windows"]["step"],
        n_vectors=snakemake.params.n_vectors,
    )
    save_spectra(snakemake.output.spectra, spectra)
