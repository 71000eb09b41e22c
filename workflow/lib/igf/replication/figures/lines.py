"""How each of the paper's estimators is drawn, in every figure."""

from typing import Any

from igf.plots.style import BLACK, BLUE, GREEN, ORANGE, PURPLE, RED

#: By the estimator's column in the tables.
ESTIMATOR_STYLES: dict[str, dict[str, Any]] = {
    "igf": {"label": "IGF", "color": BLUE, "linewidth": 1.9, "zorder": 3},
    "marchenko_pastur": {"label": "Marčenko-Pastur", "color": RED, "linestyle": "--"},
    "tracy_widom": {"label": "Tracy-Widom 1%", "color": GREEN, "linestyle": "-."},
    "onatski_01": {"label": "Onatski 1%", "color": BLACK, "linewidth": 1.0, "zorder": 2.5},
    "onatski_05": {"label": "Onatski 5%", "color": PURPLE, "linestyle": (0, (3, 1))},
    "onatski_10": {"label": "Onatski 10%", "color": ORANGE, "linestyle": (0, (1, 1))},
}


def estimator_styles(igf: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """IGF's label states its settings, as the paper's captions do."""
    label = rf"IGF, $\tau$ = {igf['tau']:g}, $k_\max$ = {igf['k_max']}"
    return ESTIMATOR_STYLES | {"igf": ESTIMATOR_STYLES["igf"] | {"label": label}}
