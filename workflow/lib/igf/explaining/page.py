"""An explanation as one page that needs no other file and no network."""

import base64
import warnings
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.figure import Figure

from igf.core.linalg import Array
from igf.explaining import plots, text
from igf.explaining.book import Risk
from igf.explaining.tables import Tables
from igf.output import style
from igf.output.text import label, one_line, visible

_MOST_POINTS = 240
_N_AT_EACH_END = 12


def render(found: Tables, title: str, risk: Risk | None) -> str:
    environment = Environment(
        loader=PackageLoader("igf.explaining", "page_files"), autoescape=True, undefined=StrictUndefined
    )
    first, last = (label(date) for date in found.factor_returns.index[[0, -1]])
    page = environment.get_template("page.html.j2").render(
        found=found,
        title=title,
        text=text,
        risk=risk,
        by_tau=_embedded(plots.by_tau(found)),
        moves=text.moves(found),
        beta_paths=_embedded(plots.beta_paths(found)) if text.moves(found) else None,
        first=first,
        last=last,
        spectrum=_embedded(plots.spectrum(found)),
        correlation=_embedded(plots.correlation(found)),
        cards=[_card(found, row) for row in found.factors.itertuples()],
        assets=_assets(found),
    )
    return visible(page)


def _embedded(figure: Figure) -> str:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the page's own text has the names
        return "data:image/png;base64," + base64.b64encode(style.png(figure, 190)).decode()


def _card(found: Tables, row: Any) -> dict[str, Any]:
    loadings = found.loadings[row.Index]
    own = loadings[loadings.index.isin(row.members)].sort_values(ascending=False)
    most = _N_AT_EACH_END * (1 if row.kind == "global" else 3)
    path = np.r_[0, found.factor_returns[row.Index].cumsum()]
    return {
        "row": row,
        "reach": text.reach(row, found.options["tau"]),
        "leading": list(own[own > 0][:most].items()),
        "opposite": list(own[own < 0][::-1][:most].items()) if row.opposite else [],
        **_line(path),
    }


def _line(path: Array) -> dict[str, Any]:
    """The points of a line in a box of 300 by 60, and the height of its zero."""
    places = np.unique(np.linspace(0, len(path) - 1, _MOST_POINTS).round().astype(int))
    heights = 58 - 56 * (path[places] - path.min()) / np.ptp(path)
    points = " ".join(f"{300 * x / places[-1]:.1f},{y:.1f}" for x, y in zip(places, heights, strict=True))
    low, high, end = (f"{value:z.2f}" for value in (path.min(), path.max(), path[-1]))
    return {"points": points, "zero": round(heights[0], 1), "low": low, "high": high, "end": end}


def _assets(found: Tables) -> list[dict[str, Any]]:
    """What the search shows of each asset: the global factors, and the local ones that it belongs to."""
    names = found.factors.index
    is_global = (found.factors["kind"] == "global").to_numpy()
    belongs = np.array([found.loadings.index.isin(members) for members in found.factors["members"]], dtype=bool)
    belongs = belongs.reshape(len(names), found.n_assets).T
    return [
        {
            "name": one_line(str(asset)),
            "group": one_line(group),
            "global": round(float(np.square(loadings[is_global]).sum()), 2),
            "factors": [[names[k], round(float(loadings[k]), 2)] for k in np.flatnonzero(own)],
        }
        for (asset, group), loadings, own in zip(found.groups.items(), found.loadings.to_numpy(), belongs, strict=True)
    ]
