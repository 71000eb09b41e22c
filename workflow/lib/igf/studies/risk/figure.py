"""The study's figure: a column for each market and length of window."""

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style
from igf.studies.risk.backtest import OURS


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    """Four columns are all that fit. The table has the rest."""
    cases = list(table.groupby(["market", "length"], sort=False))[:4]
    names = table.groupby("covariance")["over_ledoit_wolf"].mean().sort_values().index
    figure, panels = style.new_figure(1.8 + 0.3 * len(names), 2, len(cases), squeeze=False, sharey=True)
    for (upper, lower), ((market, length), rows) in zip(panels.T, cases, strict=True):
        for row in rows.itertuples():
            place, colour = names.get_loc(row.covariance), style.RED if row.covariance == OURS else style.BLUE
            changes = [
                100 * (ratio - 1)
                for ratio in (row.over_ledoit_wolf, row.over_ledoit_wolf_low, row.over_ledoit_wolf_high)
            ]
            surprises = [row.realised_over_predicted, row.realised_over_predicted_q1, row.realised_over_predicted_q3]
            for axes, (centre, *ends) in ((upper, changes), (lower, surprises)):
                axes.plot(ends, [place, place], color=colour, linewidth=1)
                axes.plot(centre, place, "o", color=colour, markersize=3.5)
        upper.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
        lower.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10])
        upper.set_title(f"{market}\n{length} days", parse_math=False, fontsize=9.5)
        for axes, neutral, name in (
            (upper, 0, "Volatility against\nLedoit-Wolf, %"),
            (lower, 1, "Realised / predicted\n(quartiles)"),
        ):
            axes.axvline(neutral, color=style.GREY, linewidth=0.7)
            axes.set_xlabel(name, fontsize=8.5)
            axes.tick_params(labelsize=8)
    panels[0, 0].set_yticks(range(len(names)), names)
    panels[0, 0].invert_yaxis()
    return figure
