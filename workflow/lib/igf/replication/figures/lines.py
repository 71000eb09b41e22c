"""How each of the paper's estimators is drawn, in every figure."""

from itertools import cycle
from typing import Any

from igf.plots.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from igf.replication.experiments.further import columns, name_of

#: By the estimator's column in the tables.
ESTIMATOR_STYLES: dict[str, dict[str, Any]] = {
    "igf": {"label": "IGF", "color": BLUE, "linewidth": 1.9, "zorder": 3},
    "marchenko_pastur": {"label": "Marčenko-Pastur", "color": RED, "linestyle": "--"},
    "tracy_widom": {"label": "Tracy-Widom 1%", "color": GREEN, "linestyle": "-."},
    "onatski_01": {"label": "Onatski 1%", "color": BLACK, "linewidth": 1.0, "zorder": 2.5},
    "onatski_05": {"label": "Onatski 5%", "color": PURPLE, "linestyle": (0, (3, 1))},
    "onatski_10": {"label": "Onatski 10%", "color": ORANGE, "linestyle": (0, (1, 1))},
}
#: The further estimators are told from the paper's by their markers. Two of the colours are Paul Tol's.
_FURTHER_LOOKS = [("#882255", "o"), ("#999933", "s"), (SKY, "^"), (GREY, "D"), (BLACK, "v")]


def estimator_styles(settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """IGF's label states its settings, as the paper's captions do."""
    label = rf"IGF, $\tau$ = {settings['igf']['tau']:g}, $k_\max$ = {settings['igf']['k_max']}"
    styles = ESTIMATOR_STYLES | {"igf": ESTIMATOR_STYLES["igf"] | {"label": label}}
    further = zip(columns(settings["estimators"]).items(), cycle(_FURTHER_LOOKS))
    for place, ((column, entry), (color, marker)) in enumerate(further):
        # Staggered, so that two equal counts both show.
        marks = {"marker": marker, "markevery": (0.04 * (place % 3), 0.12), "markersize": 3.5, "fillstyle": "none"}
        styles[column] = {"label": name_of(entry).lstrip("_"), "color": color, "linewidth": 0.8, "zorder": 3.5, **marks}
    return styles
