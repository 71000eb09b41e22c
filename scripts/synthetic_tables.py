"""Count the factors in the synthetic windows, and calibrate τ on them."""

from typing import TYPE_CHECKING

import pandas as pd

from igf.experiments.calibration import calibrated_tau, participation_profile, tau_sensitivity
from igf.experiments.counting import PaperEstimators
from igf.pipeline.logs import logged
from igf.store import load_spectra
from igf.tables import write_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as say:
    settings, spectra = snakemake.params.settings, load_spectra(snakemake.input.spectra)
    n_factors, estimators = (
        settings["model"]["n_factors"],
        PaperEstimators(**settings["igf"], **settings["onatski"]),
    )
    write_table(snakemake.output.participation, participation_profile(spectra.items, n_factors))
    write_table(snakemake.output.counts, estimators.labelled_table(spectra, "window"))

    sensitivity = tau_sensitivity(
        spectra.items,
        settings["calibration"]["tau_grid"],
        k_max=estimators.k_max,
        aspect_ratio=estimators.aspect_ratio,
    )
    write_table(snakemake.output.sensitivity, sensitivity)
    tau = calibrated_tau(sensitivity, n_factors)
    write_table(
        snakemake.output.tau, pd.DataFrame([{"calibrated_tau": tau, "configured_tau": estimators.tau}])
    )
    found = "no τ on the grid" if tau is None else f"τ up to {tau:g}"
    say(f"Calibration: {found} gives a median count of {n_factors}; the configured τ is {estimators.tau:g}.")
