"""An error that names an option leads to the right result when it is followed."""

import numpy as np
import pandas as pd
import pytest

from two_factors import PRICES, RETURNS, bars
from writers import COUNTER, STACKED, binary, csv, folder, text, with_a_cell


def two_sheets(file):
    with pd.ExcelWriter(file) as book:
        PRICES[:20].to_excel(book, sheet_name="Old")
        PRICES.to_excel(book, sheet_name="New")


AMBIGUOUS_DAYS = [
    f"{day:02d}/{month:02d}/{year}" for year in (2018, 2019, 2020) for month in range(1, 11) for day in range(1, 11)
]
QUOTES = PRICES.stack().rename("Bid").rename_axis(["Date", "Name"]).reset_index()
#: How to write the file, the first command, what its error says, and the command that follows the advice.
ADVICE = {
    "returns as prices": (csv(RETURNS), "count", "use --returns", "count --returns"),
    "undated returns": (csv(RETURNS, index=False), "count", "use --returns", "count --returns"),
    "prices as returns": (csv(PRICES, index=False), "count --returns", "leave out --returns", "count"),
    "long prices as returns": (
        csv(QUOTES.rename(columns={"Bid": "Close"})),
        "count --returns",
        "Leave out --returns",
        "count",
    ),
    "drop-missing": (csv(PRICES), "count --drop-missing dates", "Leave it out", "count"),
    "matrix": (csv(RETURNS.corr()), "count", "--n-observations", "count --n-observations 300"),
    "matrix as returns": (
        csv(RETURNS.corr()),
        "count --returns",
        "--n-observations",
        "count --returns --n-observations 300",
    ),
    "no matrix": (csv(PRICES), "count --n-observations 300", "leave it out", "count"),
    "all have gaps": (
        csv(PRICES.mask((np.arange(300)[:, None] // 30) == np.arange(60) // 6)),
        "count --method igf",
        "The method robust-igf",
        "count --method robust-igf",
    ),
    "date order": (csv(PRICES.set_axis(AMBIGUOUS_DAYS)), "count", "--date-order", "count --date-order dmy"),
    "date column": (csv(PRICES), "count --date-column Day", "--date-column", "count --date-column Date"),
    "repeated date": (csv(pd.concat([PRICES, 2 * PRICES[:1]])), "count", "--duplicates", "count --duplicates first"),
    "repeated name": (
        csv(pd.concat([PRICES, PRICES[["A00"]] + 1], axis=1)),
        "count",
        "--duplicates",
        "count --duplicates first",
    ),
    "a word": (csv(with_a_cell(PRICES, "A03", 9, "halted")), "count", "--missing", "count --missing halted"),
    "decimal": (csv(PRICES, sep=";", float_format="%.3f"), "count", "--decimal", "count --decimal ."),
    "price column": (
        csv(QUOTES.assign(Size=range(1, 2 * len(QUOTES), 2))),
        "count",
        "--price-column",
        "count --price-column Bid",
    ),
    "symbol column": (
        csv(
            QUOTES.rename(columns={"Name": "Firm"}).assign(
                Venue=lambda rows: rows["Firm"] + np.where(np.arange(len(rows)) % 7, "a", "b")
            )
        ),
        "count",
        "--symbol-column",
        "count --symbol-column Firm",
    ),
    "fields in a folder": (
        folder(lambda a, p: bars(a, list("VWXYZ"))[["Y", "Z"]].to_csv(f"{p}.csv")),
        "count",
        "--price-column",
        "count --price-column Y",
    ),
    "encoding": (csv(PRICES.add_prefix("ť"), encoding="cp1250"), "count", "--encoding", "count --encoding cp1250"),
    "sheet": (binary(two_sheets), "count", "--sheet", "count --sheet New"),
    "table": (text(STACKED), "count --table 9", "--table", "count --table 1"),
    "matrices": (binary(lambda file: np.savez(file, a=np.eye(3), b=PRICES)), "count", "--table", "count --table b"),
}


@pytest.mark.sweep
@pytest.mark.parametrize("name", ADVICE)
def test_following_the_advice_ends_at_the_right_result(name, answer):
    write, first, advice, second = ADVICE[name]
    write()
    assert advice in answer(f"{first} data")
    result = answer(f"{second} data {'' if second == 'explain' or '--method' in second else COUNTER}")
    assert isinstance(result, dict), result
    assert (result.get("n_factors", result.get("n_global")), result["n_assets"]) == (2, 60)


def test_explain_count_and_compare_give_one_count_by_the_papers_method(answer, real_data):
    """With the mean in its gaps it would count 8."""
    words = f"{real_data}/markets/stoxx600.csv.gz --start 2021-06-01"
    compared = answer(f"compare {words} --method igf")["methods"][0]["n_factors"]
    assert answer(f"explain {words}")["n_paper"] == answer(f"count {words} --method igf")["n_factors"] == compared == 7
