"""Run robust-igf on the windows of a second market, if one is given."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from igf.cleaning import clean, summarise
from igf.reading.options import ReadOptions
from igf.reading.reader import read
from igf.replication.run.logs import logged
from igf.replication.run.settings import local_path
from igf.replication.store import save_spectra
from igf.studies.markets.counts import robust_counts

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logged(snakemake.log[0]) as say:
    settings, returns = snakemake.params.settings, pd.DataFrame()
    if local_path(settings, "second_market"):
        reading = read(settings["second_market"], ReadOptions(**settings["reading"]))
        cleaned = clean(reading.table, **settings["cleaning"])
        returns = cleaned.returns
        for line in [*reading.notes, *summarise(cleaned.report)]:
            say(f"Second market: {line}")
    name = Path(settings["second_market"]).name
    save_spectra(snakemake.output.spectra, robust_counts(returns, name, settings, snakemake.params.n_vectors))
