"""What stays and what goes."""

import pandas as pd

from igf.studies.study import NEEDS_PRICES, Study


def stability_study(markets: list[tuple[str, pd.DataFrame]]) -> Study:
    tables = [table.assign(market=name)[["market", *table]] for name, table in markets if len(table)]
    if not tables:
        return Study(pd.DataFrame(), [], [f"This study {NEEDS_PRICES}."])
    table = pd.concat(tables)
    findings = [_overall(rows) for _, rows in table.groupby("method", sort=False) if len(tables) > 1]
    findings += [_finding(rows) for _, rows in table.groupby(["market", "method"], sort=False)]
    return Study(table, findings, [], f"Real returns; the factors are those of {tables[0]['market'].iloc[0]}")


def _overall(rows: pd.DataFrame) -> str:
    """One method in all the markets."""
    lengths = rows[rows["question"] == "length"].groupby("market")["count"]
    rises = lengths.last() > lengths.first()
    finding = (
        f"The count is higher in the longest window than in the shortest in {rises.sum()} of {len(rises)} markets."
    )
    if len(later := rows[rows["factor"] > 1].groupby("market")[["found_in", "found_in_twin"]].mean()):
        finding += (
            f" Over the {len(later)} with several periods, another period has the first factor in "
            f"{rows['found_in'][rows['factor'] == 1].mean():.0%} of cases, and a later one in "
            f"{later['found_in'].mean():.0%}, against {later['found_in_twin'].mean():.0%} "
            "for other days of the same years."
        )
    return f"All markets, {rows['method'].iloc[0]}: {finding}"


def _finding(rows: pd.DataFrame) -> str:
    lengths, frequencies, periods = (rows[rows["question"] == name] for name in ("length", "frequency", "period"))
    parts = []
    if len(lengths):
        (short, few), (long, many) = lengths[["setting", "count"]].iloc[[0, -1]].to_numpy()
        parts.append(f"The count goes from {few:g} at {short} days to {many:g} at {long}.")
    if len(frequencies):
        counts = ", ".join(f"{row.count:g} {row.setting}" for row in frequencies.itertuples())
        parts.append(f"Over the whole history it is {counts}.")
    if len(later := periods[periods["factor"] > 1]):
        parts.append(
            f"Another of the {periods['setting'].nunique()} periods has the first factor in "
            f"{periods['found_in'][periods['factor'] == 1].mean():.0%} of cases, and a later one in "
            f"{later['found_in'].mean():.0%}, against {later['found_in_twin'].mean():.0%} for other days of the same "
            f"years. Of the {len(later)} later ones, {(later['found_in'] >= 0.5).sum()} can be found in half or more "
            f"of the other periods, and {(later['found_in'] == 0).sum()} in none."
        )
    return f"{rows['market'].iloc[0]}, {rows['method'].iloc[0]}: {' '.join(parts)}"
