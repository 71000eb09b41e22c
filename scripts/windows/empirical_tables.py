"""Count the factors in every window of real returns."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import read_table, write_table
from igf.paper.calibration import configured_sensitivity
from igf.paper.common.counting import PaperEstimators
from igf.paper.common.further import ROBUST
from igf.paper.common.logs import logged
from igf.paper.common.store import load_spectra
from igf.paper.common.tau import with_tau
from igf.paper.windows import check_counting, in_windows

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    spectra = load_spectra(snakemake.input.spectra)
    estimators = PaperEstimators.configured(settings)
    if spectra.provenance["kind"] == "archive":
        check_counting(settings)
    counts = estimators.labelled_table(spectra, "window_end")
    if snakemake.input.robust:
        counts[ROBUST] = in_windows(read_table(snakemake.input.robust[0]), spectra.labels)["n_factors"].to_numpy()
    write_table(snakemake.output.counts, counts)
    write_table(snakemake.output.sensitivity, configured_sensitivity(spectra, settings))
