"""Ways to write the two-factor panel to a file named data."""

from pathlib import Path

import openpyxl
import pandas as pd

from two_factors import PRICES, RETURNS, changed

#: It gets the paper's cleaning, and has a significance level, so that chance does not add a factor.
COUNTER = "--method kritchman-nadler"
MONTHLY = (100 * RETURNS).set_axis(pd.period_range("1990-01", periods=300, freq="M").strftime("%Y%m"))
STACKED = (
    "Synthetic portfolios.\n"
    + "".join(
        f"\n  {title}\n{table.to_csv()}"
        for title, table in {
            "Value Weighted Returns -- Monthly": MONTHLY,
            "Equal Weighted Returns -- Monthly": MONTHLY.iloc[:200, :50],
            "Returns -- Annual": MONTHLY[:24].set_axis(range(1991, 2015)),
        }.items()
    )
    + "\nCopyright nobody\n"
)


def csv(table, **options):
    return lambda: table.to_csv("data", **options)


def text(content):
    return lambda: Path("data").write_text(content)


def workbook(rows):
    def write():
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save("data")

    return write


def binary(save):
    def write():
        with open("data", "wb") as file:
            save(file)

    return write


def folder(save):
    def write():
        Path("data").mkdir()
        for asset in PRICES:
            save(asset, Path("data", asset))

    return write


def with_a_cell(table, column, row, value):
    return changed(table.astype({column: object}), row, table.columns.get_loc(column), value)
