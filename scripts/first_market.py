"""Run robust-igf on the windows of the run's own prices."""

from typing import TYPE_CHECKING

from igf.experiments.markets import robust_counts
from igf.files import read_json
from igf.pipeline.logs import logged
from igf.pipeline.returns_file import load_returns
from igf.store import save_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    source, returns = read_json(snakemake.input.source), load_returns(snakemake.input.returns)
    name = "S&P 500, " * source["sp500"] + source["name"]
    save_spectra(
        snakemake.output.spectra, robust_counts(returns, name, snakemake.params.settings, snakemake.params.n_vectors)
    )
