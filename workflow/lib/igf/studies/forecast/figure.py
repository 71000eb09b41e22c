"""The study's figure: a row for each market and window, with the 95% interval of our forecast."""

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style
from igf.studies.forecast.backtest import AUTO, DCC_FITTED, DCC_USUAL, SKFOLIO, WHOLE

_MEASURES = {
    "volatility_over_dcc": "Volatility,\nover DCC-NL's",
    "asset_qlike_over_dcc": "QLIKE,\nover DCC-NL's",
    "realised_over_predicted": "Realised over\npredicted risk",
}
_LOOKS = {WHOLE: ("d", style.BLACK), AUTO: ("o", style.RED), SKFOLIO: ("s", style.BLUE)}
_LOOKS |= {DCC_FITTED: ("x", style.ORANGE), DCC_USUAL: ("+", style.GREY)}


@style.styled
def draw(table: pd.DataFrame) -> Figure:
    sizes = table["n_assets"].map("\n{} assets".format) + table["length"].map(", {} days".format)
    table = table.assign(market=table["market"] + sizes)
    markets = pd.Index(table["market"].unique())
    figure, panels = style.new_figure(1.9 + 0.42 * len(markets), columns=3, sharey=True)
    for axes, (measure, words) in zip(panels, _MEASURES.items(), strict=True):
        axes.axvline(1, color=style.GREY, linewidth=0.7)
        for name, rows in table.groupby("covariance", sort=False):
            marker, colour = _LOOKS.get(name, ("^", style.GREEN))
            axes.plot(
                rows[measure], markets.get_indexer(rows["market"]), marker, color=colour, markersize=5, label=name
            )
        if f"{measure}_low" in table:
            ours = table[table["covariance"] == AUTO]
            ends = ours[f"{measure}_low"], ours[f"{measure}_high"]
            axes.hlines(markets.get_indexer(ours["market"]), *ends, color=style.RED, linewidth=0.8)
        axes.set_xlabel(words)
    panels[0].set_yticks(range(len(markets)), markets, parse_math=False)
    panels[0].set_ylim(len(markets) - 0.5, -0.5)
    style.legend_below(figure)
    return figure
