"""The tables of `compare` and `rolling` as text."""

import textwrap

import pandas as pd

from igf.output.text import WIDTH, label


def comparison(table: pd.DataFrame) -> str:
    width = max(map(len, table.index))
    lines = [f"{'method':{width}}  factors  options"]
    for row in table.itertuples():
        remark = row.note or row.options
        if row.stopped_at == "k_max":
            remark += "; ended at k_max"
        if not row.note and row.n_assets < table.attrs["n_assets"]:
            remark += f"; in {row.n_assets} of the assets"
        lines.append(f"{row.Index:{width}}  {'-' if row.note else row.n_factors:>7}  {remark.lstrip('; ')}".rstrip())
    advice = [
        textwrap.fill(line, WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in table.attrs["advice"]
    ]
    return "\n".join([*lines, "", *advice])


def dated(table: pd.DataFrame) -> pd.DataFrame:
    """With the windows' ends as a column."""
    return (table.rename(index=label) if isinstance(table.index, pd.DatetimeIndex) else table).reset_index()


def through_time(table: pd.DataFrame) -> str:
    found = table["n_factors"]
    ending = (
        f"{table.attrs['method']} in {len(table)} windows of {table.attrs['window']} returns: "
        f"median {found.median():g}, from {found.min()} to {found.max()}."
    )
    return f"{dated(table).to_string(index=False, float_format='{:.3f}'.format)}\n\n{ending}"
