"""Figure 4: participation ratios in the synthetic windows."""

from collections.abc import Iterable

import pandas as pd
from matplotlib.figure import Figure

from igf.plots import style


@style.styled
def profile(table: pd.DataFrame, tau: float, source: Iterable[str]) -> Figure:
    """Figure 4. The second panel enlarges the range in which the three lines lie."""
    figure, (whole, close) = style.two_panels(3.7)
    is_bulk = table["eigenvector"] == "bulk"
    bulk, leading = table.loc[is_bulk, "mean"].iloc[0], table[~is_bulk].astype({"eigenvector": int})
    for axes, rows in ((whole, leading), (close, leading.iloc[1:])):
        ranks = rows["eigenvector"]
        axes.errorbar(ranks, rows["mean"], rows["sd"], fmt="o", color=style.BLUE, capsize=3, label="Mean ± 1 sd")
        axes.axhline(bulk, color=style.GREEN, linestyle="--", label=f"Bulk mean {bulk:.3f}")
        axes.axhline(1 / 3, color=style.BLACK, linestyle=":", label="Limit 1/3")
        axes.axhline(tau, color=style.RED, linestyle="-.", label=rf"$\tau$ = {tau:g}")
        axes.set(xlabel="Eigenvector", xticks=ranks, xlim=(ranks.min() - 0.5, ranks.max() + 0.5))
    whole.set(title="(a) The leading eigenvectors", ylabel="PR$/p$ over the windows", ylim=(0, 1))
    close.set_title("(b) Without the first")
    style.headline(figure, source)
    style.legend_below(figure)
    return figure
