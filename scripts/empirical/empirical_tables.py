"""Count the factors in every window of real returns."""

from typing import TYPE_CHECKING

from igf.output.csv_tables import write_table
from igf.replication.experiments.calibration import configured_sensitivity
from igf.replication.experiments.counting import PaperEstimators
from igf.replication.run.empirical import check_k_max
from igf.replication.run.logs import logged
from igf.replication.run.tau import with_tau
from igf.replication.store import load_spectra

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]):
    settings = with_tau(snakemake.params.settings, snakemake.input.tau)
    spectra = load_spectra(snakemake.input.spectra)
    estimators = PaperEstimators.configured(settings)
    if spectra.provenance["kind"] == "archive":
        check_k_max(estimators.k_max)
    write_table(snakemake.output.counts, estimators.labelled_table(spectra, "window_end"))
    write_table(snakemake.output.sensitivity, configured_sensitivity(spectra, settings))
