"""The window spectra of real returns, whatever their source, with the provenance that travels with them."""

import pandas as pd

from igf.errors import DataError
from igf.replication.run.archive import serve
from igf.replication.run.settings import Settings
from igf.replication.run.source import is_paper_market
from igf.replication.store import Spectra
from igf.returns.cleaning import label, summarise
from igf.returns.windows import window_slices, window_spectra

#: The schema's least windows.length.
LEAST_WINDOW = 24


def empirical_spectra(
    manifest: Settings, returns: pd.DataFrame, cleaning: pd.DataFrame, archive: Spectra, settings: Settings
) -> Spectra:
    if manifest["kind"] == "archive":
        served = serve(archive, settings)
        return Spectra(served.labels, served.items, served.provenance | manifest | {"n_windows": len(served.items)})

    windows, symbols = settings["windows"], [str(symbol) for symbol in returns.columns]
    first, last = label(returns.index[0]), label(returns.index[-1])
    if len(returns) < windows["length"]:
        raise DataError(
            f"There are {len(returns)} returns, fewer than one window of {windows['length']}. Give a longer history, "
            f"or set windows.length: --config 'windows={{length: {max(len(returns) // 2, LEAST_WINDOW)}}}'"
        )
    ends = [label(returns.index[rows.stop - 1]) for rows in window_slices(len(returns), **windows)]
    provenance: Settings = {
        **{key: value for key, value in manifest.items() if key != "symbols"},
        "sp500": is_paper_market(symbols, first, last, archive.provenance["symbols"]),
        "first_return": first,
        "last_return": last,
        "windows": windows,
        "n_windows": len(ends),
        "cleaning": settings["cleaning"],
        "cleaning_summary": summarise(cleaning),
        "symbols": symbols,
    }
    items = list(window_spectra(returns.to_numpy(), **windows, n_vectors=len(symbols)))
    return Spectra(ends, items, provenance)
