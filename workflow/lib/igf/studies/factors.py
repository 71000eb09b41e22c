"""What the factors are

For each component that passes the paper's spectral test, how much of its returns French's factors explain, and how
much of its loadings the sectors explain. The factors are from Kenneth R. French's data library.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from igf.core.linalg import Array
from igf.core.spectrum import principal_components, standardise
from igf.errors import DownloadError
from igf.estimators.calibration import separated
from igf.output import style
from igf.paper.common.settings import Settings, local_path
from igf.paper.common.store import Spectra
from igf.paper.data.source import headline
from igf.returns.windows import moving
from igf.sources.constituents import SP500, read_constituents
from igf.sources.french import download_french, pinned_french, read_french
from igf.studies.study import NEEDS_PRICES, Study, dated_windows

EXPOSURE_COLUMNS = ["window_end", "component", "french_r2", "closest", "sector_r2"]
_MEASURES = {
    "french_r2": ("The Fama-French five and momentum", "returns"),
    "sector_r2": ("The sectors", "loadings"),
}


def french_of(data: dict[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(list(data["french"].values()), pd.to_datetime(list(data["french"])))


def explanatory_data(settings: Settings, source: dict[str, Any], cache: str) -> dict[str, Any]:
    """The factors by date and sectors by symbol. One that cannot be had is empty, with the reason in `skipped`."""
    found: dict[str, Any] = {"format_version": 1, "french": {}, "sectors": {}, "skipped": []}
    if source["kind"] == "archive":
        return found  # nothing to explain, so nothing is fetched

    try:
        path = local_path(settings, "french") or _french_folder(settings, source, cache)
    except DownloadError as error:
        found["skipped"].append(f"{error} Or try again with --forcerun explanatory_data.")
    else:
        factors = read_french(path).loc[source["first_return"][:10] : source["last_return"][:10]]
        found["french"] = factors.set_axis(factors.index.strftime("%Y-%m-%d")).to_dict("index")
    if not (source["sp500"] or local_path(settings, "constituents")):
        found["skipped"].append("For sectors, give constituents=PATH: a CSV with the columns Symbol and Sector.")
    else:
        found["sectors"] = read_constituents(local_path(settings, "constituents") or SP500).to_dict()
    return found


def _french_folder(settings: Settings, source: dict[str, Any], cache: str) -> Path:
    """Beside the snapshot's prices, the pinned copies; else the library's own files."""
    if source["kind"] == "snapshot":
        with suppress(DownloadError):
            return pinned_french(settings["snapshot"]["mirror"], cache)
    return download_french(cache)


def exposures(
    returns: pd.DataFrame, french: pd.DataFrame, sectors: pd.Series, windows: dict[str, int], n_vectors: int
) -> pd.DataFrame:
    """For each window and leading component, how much of its returns and of its loadings can be explained."""
    rows = []
    for end, window in dated_windows(returns, **windows):
        window = window.loc[:, moving(window.to_numpy())]
        scores = standardise(window.to_numpy())
        vectors = principal_components(scores, n_vectors)[1]
        factor_returns = scores @ vectors
        known = french.reindex(window.index)
        dummies = pd.get_dummies(sectors.reindex(window.columns), dtype=float)
        dummies.loc[~dummies.any(axis=1).to_numpy()] = np.nan  # assets with no sector
        by_french = _explained(factor_returns, known)
        by_sector = _explained(vectors, dummies)
        closest = _closest(factor_returns, known) if np.isfinite(by_french).all() else [""] * len(by_french)
        rows += [(end, k + 1, by_french[k], closest[k], by_sector[k]) for k in range(vectors.shape[1])]
    return pd.DataFrame(rows, columns=EXPOSURE_COLUMNS)


def _explained(targets: Array, regressors: pd.DataFrame) -> Array:
    """Each column's adjusted R², which is 0 on average by chance. NaN unless most rows have regressors."""
    usable = regressors.notna().all(axis=1).to_numpy()
    if regressors.empty or usable.sum() <= max(len(usable) / 2, regressors.shape[1] + 2):
        return np.full(targets.shape[1], np.nan)
    design = np.c_[np.ones(usable.sum()), regressors[usable]]
    targets = targets[usable]
    coefficients, _, rank, _ = np.linalg.lstsq(design, targets)
    unexplained = np.square(targets - design @ coefficients).sum(axis=0) / (len(design) - rank)
    return 1 - unexplained / targets.var(axis=0, ddof=1)


def _closest(factor_returns: Array, known: pd.DataFrame) -> list[str]:
    """The known factor that each component is most correlated with."""
    usable = known.notna().all(axis=1).to_numpy()
    correlations = standardise(known[usable].to_numpy()).T @ standardise(factor_returns[usable])
    return known.columns[np.abs(correlations).argmax(axis=0)].tolist()


def factors_study(spectra: Spectra, exposures: pd.DataFrame, unavailable: list[str], options: dict) -> Study:
    data = headline(spectra.provenance)
    if exposures.empty:
        return Study(pd.DataFrame(), [], [f"This study {NEEDS_PRICES}."], data)
    verdicts = [
        (end, rank, "kept" if ratio >= options["tau"] else "dropped", ratio)
        for end, spectrum in zip(spectra.labels, spectra.items, strict=True)
        for rank, ratio in enumerate(separated(spectrum, **options), 1)
    ]
    table = pd.DataFrame(verdicts, columns=["window_end", "component", "filter", "participation"]).merge(exposures)

    measured = [name for name in _MEASURES if table[name].notna().any()]
    findings = [_finding(table, name) for name in measured]
    if len(measured) < len(_MEASURES) and not unavailable:
        unavailable = [
            f"{who} cover too few of these {what}." for n, (who, what) in _MEASURES.items() if n not in measured
        ]
    return Study(table if measured else pd.DataFrame(), findings, unavailable, data)


def _finding(table: pd.DataFrame, name: str) -> str:
    who, what = _MEASURES[name]
    first = table[table["component"] == 1]
    later = table[table["component"] > 1]
    sentence = f"{who} explain {first[name].mean():.0%} of the first component's {what} (mean adjusted R²)."
    # Kept components tend to be the larger ones, so they are also compared at equal rank.
    by_rank = later.pivot_table(name, "component", "filter").reindex(columns=["kept", "dropped"]).dropna()
    if by_rank.empty:
        return sentence
    means = later.groupby("filter")[name].mean()
    gap = (by_rank["kept"] - by_rank["dropped"]).mean()
    return (
        f"{sentence} After the first, they explain {means['kept']:.0%} for the components that the filter keeps and "
        f"{means['dropped']:.0%} for those it drops. At equal rank, kept less dropped is {100 * gap:+.1f} points."
    )


def draw(table: pd.DataFrame) -> Figure:
    figure, panels = style.new_figure(3.6, columns=2, sharey=True)
    titles = {"french_r2": "(a) Returns on Fama-French five and momentum", "sector_r2": "(b) Loadings on sectors"}
    looks = {"kept": (style.BLUE, "o", -0.15), "dropped": (style.RED, "x", 0.15)}
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        for verdict, rows in table.dropna(subset=name).groupby("filter", sort=False):
            color, marker, shift = looks[verdict]
            low, middle, high = (rows.groupby("component")[name].quantile(q) for q in (0.25, 0.5, 0.75))
            label = f"{verdict.capitalize()} by the PR filter: median and middle half"
            axes.errorbar(
                middle.index + shift, middle, [middle - low, high - middle], fmt=marker, color=color, lw=1, label=label
            )
        if table[name].isna().all():
            axes.text(0.5, 0.5, "Not available", ha="center", transform=axes.transAxes)
        axes.set(title=title, xlabel="Component", ylim=(-0.05, 1.02))
        axes.locator_params("x", integer=True)
    panels[0].set_ylabel("Adjusted $R^2$ over the windows")
    return figure
