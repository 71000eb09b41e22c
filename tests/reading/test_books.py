"""Books as brokers and funds save them. All numbers are invented."""

import gzip
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import igf
from igf.reading.books.positions import positions_in

ASSETS = pd.Index(["AAA", "BBB", "BRK-B", "COST", "L", "7203", "CASH", "MRK", *(f"S{i}" for i in range(30))])
BOOK = {"AAA": 0.45, "BBB": 0.35, "COST": 0.2}
MONEY = {name: 40_000 * weight for name, weight in BOOK.items()}


@pytest.fixture
def read(tmp_path):
    def read(content, column=None, **options):
        (tmp_path / "book").write_bytes(content.encode() if isinstance(content, str) else content)
        return positions_in(ASSETS, tmp_path / "book", {"NEW": "short history"}, column, **options)

    return read


def table(header, row, above="", below=""):
    """`row` is a format for each position of BOOK: its symbol s, weight w, percent p, value v and quantity q."""
    rows = (row.format(s=name, w=w, p=100 * w, v=MONEY[name], q=MONEY[name] / 40) for name, w in BOOK.items())
    return above + "\n".join([header, *rows]) + "\n" + below


SMALL_PRINT = '"' + "\n".join(f"Holdings may change, as clause {k} says, at any time." for k in range(12)) + '"\n'
WEIGHTS = {
    "first percent column": table(
        "Symbol,Qty,Price,Price Change %,Market Value,Gain/Loss %,% Of Account",
        '{s},{q:.0f},$40.00,+0.7%,"${v:,.2f}",-{w:.2f}%,{p:.2f}%',
        above='"Positions on 05/02/2024"\n\n',
        below='Account Total,--,--,--,"$40,000.00",+1%,--\n',
    ),
    "percent of account": table("Symbol,Current Value,Gain Percent,Percent Of Account", "{s},${v:.2f},3%,{p:.1f}%"),
    "weighted cost": table("Symbol,Weighted Avg Cost,Weight", "{s},{q:.1f},{w}"),
    "benchmark first": table("Ticker,Benchmark Weight,Portfolio Weight,Active Weight", "{s},0.3333,{w},0.01"),
    "percent called weight": table("Fund,Holding Ticker,Shares,Weight", 'F,{s} ,"{v:,.0f}",{p:.3f}'),
    "fractions called percent": table("Symbol,Weight (%)", "{s},{w}"),
    "an unknown heading that adds up": table("Symbol,Conviction,Size", "{s},7,{w}"),
    "a target beside the weight that fits the values": table("Symbol,Weight A,Weight B,Value", "{s},0.3,{w},{v}"),
    "German": table(
        "Kürzel,Name,Wert,Gewichtung (%)", '{s},F {s},"{q:.0f}.000","{p:.0f},00"', "Stand,2.Mai\n\xa0\n", "\xa0"
    ),
    "small print of many lines": table("Ticker,Name,Weight (%)", "{s},F,{p:.0f}", "Fund\nAs of,May\n \n", SMALL_PRINT),
    "small print of one line": table("date,ticker,weight (%)", "05/02/2024,{s},{p:.2f}%", below='"No advice."'),
    "more prose than table": table("Symbol;Weight", "{s};{w}", below="These are not an offer to sell\n" * 9),
    "a title with a number": table("Ticker,Name,Weight (%)", "{s},F,{p:.0f}", 'Shares Outstanding,"1,200,000"\n'),
    "a heading that is a ticker": table("Symbol,Cost,Weight", "{s},12.5,{w}"),
    "Bloomberg": table("Security,Weight", "{s} UW Equity,{w}"),
    "subtotals": "Symbol,Weight\nTech,\nAAA,45%\nBBB,35%\nTech total,80%\nShops,\nCOST,20%\nSubtotal,20%\nTotal,100%",
    "a total on top": "Symbol,Weight\nPortfolio,1\nAAA,.45\nBBB,.35\nCOST,.2",
    "a row of words in the middle": "Symbol,Name,Weight\nAAA,A,.45\nXYZ,Suspended,pending\nBBB,B,.35\nCOST,C,.2",
    "a ticker that is a heading": "Ticker,Name,Weight\nAAA,A,45%\nTIC,T,0%\nBBB,B,35%\nCOST,C,20%",
    "first a ticker that is a heading": "Ticker,Name,Weight\nTIC,T,0%\nAAA,A,45%\nBBB,B,35%\nCOST,C,20%",
    "JSON": json.dumps(BOOK),
    "JSON records": json.dumps([{"price": 4, "ticker": name, "weight": w} for name, w in BOOK.items()]),
    "Parquet": pd.Series(BOOK, name="w").to_frame().to_parquet(),
    "gzip": gzip.compress(table("symbol,weight", "{s},{w}").encode()),
}
VALUES = {
    "no weight": table("Instrument,Qty.,Avg. cost,LTP,Cur. val,P&L", "{s},{q:.0f},31.5,40,{v:.2f},{p:.2f}"),
    "statement": table(
        "Open Positions,Header,Currency,Symbol,Quantity,Mult,Cost Basis,Value,Unrealized P/L %",
        "Open Positions,Data,USD,{s},{q:.0f},1,900,{v:.0f},{p:.1f}",
        above="Statement,Header,Field Name,Field Value\nStatement,Data,Title,Activity\n",
        below="Open Positions,Total,USD,,,,2700,40000,\n"
        "Trades,Header,Symbol,Quantity,Proceeds\nTrades,Data,S1,5,-200\n",
    ),
    "a total of shares and prices": table("Symbol,Shares,Price", "{s},{q:.0f},40.0", below="Total,1000,120.0\n"),
    "a row of units": table("Symbol,Quantity,Price,Market Value\n,-,$,-", "{s},{q:.0f},40.00,{v:.2f}"),
    "quotes with a volume": table("Symbol,Current Price,Open,Volume,Quantity", "{s},40.0,39.5,810300,{q:.0f}"),
    "an amount beside its shares": table("Symbol,Shares,Amount", "{s},{q:.0f},{v:.0f}"),
    "a summary above": table(
        "Symbol/CUSIP,Description,Quantity,Price,Beginning Value,Ending Value\nX9,,,,,\nStocks,,,,,",
        "{s},F {s},{q:.0f},40.00,{p:.2f},{v:.2f}",
        above="Account Type,Account #,Beginning Value,Ending Value,Net Value\n"
        "Joint,X9,38000.00,40000.00,40000.00\n,,,,\n",
        below="SubTotal of Stocks,,,,,40000.00\n",
    ),
    "trades below": table(
        "Account,Symbol,Shares,Share Price,Total Value",
        "7,{s},{q:.0f},40.00,{v:.2f}",
        below="\nAccount,Trade Date,Type,Symbol,Shares,Share Price,Net Amount\n"
        "7,02/03/2023,Buy,AAA,450,31.00,-13950.00\n"
        "7,04/05/2023,Buy,BBB,350,33.00,-11550.00\n7,06/07/2023,Buy,COST,200,35.00,-7000.00\n",
    ),
    "two accounts": "Joint\nSymbol,Value,% of Account\nAAA,$18000,56.25%\nBBB,$14000,43.75%\n\n"
    "Pension\nSymbol,Value,% of Account\nCOST,$8000,100%\n",
    "two accounts in one table": "Account,Symbol,Value,% of Account\nA,AAA,$18000,56.25%\nA,BBB,$14000,43.75%\n"
    "B,COST,$8000,100%\n",
    "thousands": table("symbol,Market Value", '{s},"{v:,.0f}"'),
    "quantity times price": table("Symbol,Shares,Purchase Price,Last Price", "{s},{q:.0f},12.5,40.0"),
}


@pytest.mark.parametrize("form", [*WEIGHTS, *VALUES])
def test_each_form_gives_the_book_and_says_its_column_and_unit(form, read):
    book = read((WEIGHTS | VALUES)[form])
    assert book.weights.to_dict() == pytest.approx(MONEY if form in VALUES else BOOK)
    assert (book.currency is not None) == (form in VALUES) and not book.unknown and not book.doubts
    assert book.notes[0].startswith("Took the column ") and (", as money" in book.notes[0]) == (form in VALUES)


@pytest.mark.parametrize(
    ("content", "weights", "said"),
    [
        ("Symbol,Side,Weight\nAAA,Long,0.4\nBBB,Short,0.4", [0.4, -0.4], "Made 1 short"),
        ("Symbol,L/S,Weight\nAAA,L,0.4\nBBB,S,-0.4", [0.4, -0.4], "fractions"),
        ("Symbol,Weight\nLong,\nAAA,0.4\nShort positions,\nBBB,0.4", [0.4, -0.4], "Made 1 short"),
        ("Symbol,Quantity,Value\nAAA,10,400\nBBB,-10,400", [400, -400], "Made 1 short"),
        ("Symbol,Rating,Weight\nAAA,Buy,0.4\nBBB,Sell,0.4", [0.4, 0.4], "fractions"),
        ("Symbol,Weight (%)\nAAA,5\nBBB,-2", [0.05, -0.02], "as percent"),
        ("Symbol,Weight\nAAA,130\nBBB,-30", [1.3, -0.3], "as percent"),
        ("Symbol,Weight\nbrkb,.5\nAAA UN,.3\nUSD,.2", [0.5, 0.3], "brkb for BRK-B.*USD .* for cash"),
        ("Symbol,Bench Weight,Weight\nAAA,.5,.6\nBBB,.5,.4", [0.6, 0.4], "Did not take 'Bench Weight'"),
        ("Symbol,Value,% Of Account\nAAA,$900,90%\nCash & Money Market,$100,10%\nTotal,$1000,--", [0.9], "for cash"),
        (
            "Equity,May\n,NAME,TICKER,% OF FUND,SHARES\n,A,AAA,98%,7\n,B,BBB,<0.01%,1\n\n"
            "Reserves,May\n,NAME,TICKER,% OF FUND\n,Dollars,USD,2%",
            [0.98, 0],
            r"printed with <.*USD \(\+0.02\) for cash",
        ),
    ],
)
def test_signs_units_and_cash(content, weights, said, read):
    book = read(content)
    assert book.weights.tolist() == pytest.approx(weights) and not book.doubts
    assert pd.Series(" ".join(book.notes)).str.contains(said).all()


@pytest.mark.parametrize(
    ("content", "weights", "doubt"),
    [
        ("Ticker,Name,Weight\nMRK,Merck & Co,.99\nMRK,Merck KGaA,.01", [1], "both Merck & Co and Merck KGaA"),
        ("Ticker,Weight\nAAA US,.99\nMRK GY,.01", [0.99, 0.01], "foreign listings .* MRK GY"),
        ("symbol,weight\nAAA,.7\nCash,.3", [0.7], "Took Cash for cash. If it is the asset, write CASH"),
        (
            "symbol,weight\nAAA,.98\nNEW,.015\n,.005",
            [0.98],
            r"Left out NEW \(\+0.015\): short history. The panel lacks \(row 4",
        ),
    ],
)
def test_what_can_hardly_move_the_figure_is_a_doubt(content, weights, doubt, read):
    book = read(content)
    assert book.weights.tolist() == pytest.approx(weights) and pd.Series(book.doubts).str.contains(doubt).any()


@pytest.mark.parametrize(
    ("content", "said", "cured"),
    [
        ("Symbol,Name,Quantity\nAAA,A,68\nBBB,B,32", "counts shares", "Symbol,Quantity,Price\nAAA,68,2\nBBB,32,3"),
        ("symbol,value\nAAA,200,000\nBBB,300", "row 2 has more cells", "symbol,value\nAAA,200000\nBBB,300"),
        ("AAA,700\nBBB,200,000\nCOST,300", "row 2 has more cells", "AAA,$700\nBBB,$200000\nCOST,$300"),
        ("symbol,weight\nAAA,.4\nSUM,.3\nCashmere Co,.3", "60% of the book .* SUM .* Cashmere Co", "AAA,.4"),
        (
            "symbol,Amount,Price\nAAA,400,50\nBBB,900,25",
            "in what unit",
            "symbol,Quantity,Price\nAAA,400,50\nBBB,900,25",
        ),
        ("symbol,Size\nAAA,3000\nBBB,500", "in what unit", "symbol,Value\nAAA,3000\nBBB,500"),
        ("symbol,Weight\nAAA,1.7\nBBB,1.4\nL,1.1", "in what unit", "symbol,Weight (%)\nAAA,1.7\nBBB,1.4\nL,1.1"),
        ("symbol,Weight (%)\nAAA,.3\nBBB,.2", "percent or fractions", "symbol,Weight (%)\nAAA,.3%\nBBB,.2%"),
        ("symbol,weight\nAAA,.3\nBBB,.2\nTotal,1", "is not the sum", "symbol,weight\nAAA,.3\nBBB,.2"),
        ("symbol,weight,value\nAAA,.5,900\nBBB,.5,100", "not in proportion", "symbol,value\nAAA,900\nBBB,100"),
        ("symbol,weight\nAAA,.7\nCASH,.3", "may be cash", "symbol,Name,weight\nAAA,A Co,.7\nCASH,Pathward,.3"),
        ("Ticker,Name,Weight\nMRK,Merck & Co,.5\nMRK,Merck KGaA,.5", "both Merck", "Ticker,Weight\nMRK,.5\nMRK,.5"),
        ("Ticker,Weight\nAAA US,.7\nMRK GY,.3", "another exchange", "Ticker,Weight\nAAA US,.7\nMRK,.3"),
        ("Symbol,Value,Type\nAAA,$40,Cash\nBBB,$20,Cash\nZZZ,$540,Cash", "90% of the book", "AAA,$60"),
        ("Symbol,Qty,Value,Type\nAAA,2,$60,Margin\nZZZ,9,$540,Cash", "90% of the book", "AAA,$60"),
        ("Account,Symbol,Weight\nA,AAA,70%\nA,BBB,30%\nB,L,60%\nB,MRK,40%", "several accounts", "AAA,70%\nBBB,30%"),
        ("Date,Action,Symbol,Value\n2024-01-02,Buy,AAA,$90\n2024-03-04,Sell,BBB,$40", "lists trades", "AAA,$90"),
        ("symbol,weight\nAAA,21\nBBB,14", "in what unit", "symbol,Weight (%)\nAAA,21\nBBB,14"),
        ("symbol,weight\nAAA,21%\nBBB,14", "BBB has no %", "symbol,weight\nAAA,21%\nBBB,14%"),
        ("symbol,Change %\nAAA,.5%\nBBB,1%", "plainly a weight", "symbol,weight\nAAA,.5%\nBBB,1%"),
        ("symbol,side,weight\nAAA,long,-.5", "called long, but is negative", "symbol,side,weight\nAAA,short,-.5"),
        ("symbol,side,weight\nAAA,lang,.5\nBBB,short,.5", "other words than", "symbol,side,weight\nAAA,long,.5"),
        ("symbol,weight\nAAA,.5\nBBB,half\nCOST,.1", "weight of BBB is not a number", "AAA,.5\nBBB,.5"),
        (
            "Symbol,Ccy,Value\nAAA,USD,90\nBBB,JPY,9000",
            "several currencies",
            "Symbol,Ccy,Value (USD)\nAAA,USD,90\nBBB,JPY,60",
        ),
        ("May\nSymbol,Weight\nAAA,.5\nBBB,.5\nJune\nSymbol,Weight\nAAA,.6\nBBB,.4", "list the same assets", "AAA,.6"),
        ('symbol,weight\nAAA,.5\n"BBB,.3\nCOST,.2', "quotation mark", "symbol,weight\nAAA,.5\nBBB,.3\nCOST,.2"),
    ],
)
def test_a_refusal_names_the_cause_and_its_advice_works(content, said, cured, read):
    with pytest.raises(igf.DataError, match=said):
        read(content)
    assert read(cured).weights.any()


@pytest.mark.parametrize(
    ("heading", "weights", "doubt"),
    [
        ("min_volatility", (0.4, 0.6), "only because it adds up"),
        ("Income Fund", (0.4, 0.6), "only because it adds up"),
        ("weight", (8, -7), ""),
        ("position", (1, -1), ""),
        ("hedge ratio", (1, -0.8), ""),
    ],
)
def test_the_only_column_is_the_book_as_in_earlier_releases(heading, weights, doubt, read):
    book = read("symbol,{}\nAAA,{}\nBBB,{}\n".format(heading, *weights))
    assert book.weights.tolist() == list(weights) and book.currency is None
    assert doubt in " ".join(book.doubts) and bool(doubt) == bool(book.doubts)


@pytest.mark.parametrize(("heading", "numbers"), [("Change", (0.4, 0.6)), ("Cost", (40, 60)), ("Beta", (0.9, 1.2))])
def test_a_cost_or_a_statistic_alone_is_no_book(heading, numbers, read):
    with pytest.raises(igf.DataError, match="plainly a weight"):
        read("symbol,{}\nAAA,{}\nBBB,{}\n".format(heading, *numbers))


def test_two_columns_that_fit_alike_are_both_named_and_the_option_settles_it(read):
    content = "Symbol,Weight May,Weight June,Change\nAAA,.5,.7,.2\nBBB,.5,.3,-.2"
    with pytest.raises(igf.DataError, match=r"'Weight May' and 'Weight June' fit alike.*--weights-column"):
        read(content)
    assert read(content, "weight june").weights.tolist() == read(content, "3").weights.tolist() == [0.7, 0.3]
    assert read(content, "Change").weights.tolist() == [0.2, -0.2]
    with pytest.raises(igf.DataError, match="no column of numbers 'July', only 'Weight May'"):
        read(content, "July")


def workbook(tmp_path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.active = len(sheets) - 1
    book.save(tmp_path / "made.xlsx")
    return (tmp_path / "made.xlsx").read_bytes()


def test_the_sheet_is_the_books_and_is_named(read, tmp_path):
    ours = [["Fund:", "Ours"], [], ["Ticker", "Weight"], *([name, 100 * w] for name, w in BOOK.items()), [], ["Note."]]
    wider = [["Ticker", "Weight"], *([f"S{i}", 0.1] for i in range(10))]
    content = workbook(tmp_path, ["Old"], Old=wider, Benchmark=wider, May=ours)
    assert read(content).weights.to_dict() == pytest.approx(BOOK) and "of the sheet 'May'" in read(content).notes[0]
    assert len(read(content, as_benchmark=True).weights) == 10
    with pytest.raises(igf.DataError, match=r"sheet 'April' and .* sheet 'May' could each be the book"):
        read(content := workbook(tmp_path, April=wider, May=ours))
    assert len(read(content, "May!").weights) == len(read(content, "May!Weight").weights) == 3


def test_formulas_that_were_never_calculated_are_refused(read, tmp_path):
    rows = [["Ticker", "Score", "Weight"], ["AAA", 0.7, "=B2/2"], ["BBB", 0.3, "=B3/2"]]
    with pytest.raises(igf.DataError, match="'Weight' has no numbers"):
        read(workbook(tmp_path, Book=rows))
    with pytest.raises(igf.DataError, match="formulas that were never calculated"):
        read(workbook(tmp_path, Book=[[symbol, weight] for symbol, _, weight in rows]))


def test_formulas_that_give_nothing_below_a_book_are_no_positions(read, tmp_path):
    rows = [["Ticker", "Weight"], ["AAA", 0.6], ["BBB", 0.4], ['=IF(1=1,"","x")', '=IF(1=1,"",1)']]
    assert read(workbook(tmp_path, Book=rows)).weights.to_dict() == {"AAA": 0.6, "BBB": 0.4}


def test_headings_in_another_language_are_refused_with_the_option_that_works(read):
    content = (
        'Product,Symbool,Aantal,Slotkoers,Waarde in EUR\nA NV,AAA,30,"40,00","1200,00"\nB INC,BBB,10,"35,00","315,00"\n'
    )
    with pytest.raises(igf.DataError, match="--weights-column"):
        read(content)
    assert read(content, "Waarde in EUR").weights.tolist() == [1200, 315]


def test_codes_that_lost_their_zeros_find_their_assets():
    book = positions_in(pd.Index(["000023", "000230", "600023"]), {23: 0.5, 230: 0.5}, {})
    assert book.weights.to_dict() == {"000023": 0.5, "000230": 0.5}


def test_a_frame_is_read_as_a_file_is():
    frame = pd.DataFrame({"gain %": 3.0, "weight": BOOK, "benchmark": 1 / 3})
    assert positions_in(ASSETS, frame, {}).weights.to_dict() == BOOK
    assert positions_in(ASSETS, frame, {}, as_benchmark=True).weights.tolist() == [1 / 3] * 3


def decoys(weights, rng):
    n, shares = len(weights), rng.dirichlet(np.ones(len(weights)))
    percent = [f"{value:.2%}" for value in rng.normal(0, 0.02, n)]
    found = dict.fromkeys(["Day Change %", "Gain/Loss (%)", "% Return", "Yield %", "YTD %", "Upside %"], percent)
    found |= dict.fromkeys(["Benchmark Weight", "Index Wgt", "Bmk %", "Target Weight", "Risk Contribution"], shares)
    found |= dict.fromkeys(["Cost Basis", "Weighted Avg Cost", "Book Value", "Unrealised P&L"], shares * 1e5)
    found |= {"% of Cost": 100 * shares, "Change in Weight": weights - shares, "Active Weight": weights - shares}
    return found | {"Quantity": rng.integers(1, 900, n), "Value Change": rng.normal(0, 900, n), "Beta": rng.random(n)}


@pytest.mark.slow
def test_no_order_and_no_further_column_gives_other_weights(read):
    n_read = 0
    for seed in range(200):
        rng = np.random.default_rng(seed)
        symbols = rng.choice(ASSETS[8:], rng.integers(2, 20), replace=False)
        weights = rng.dirichlet(np.ones(len(symbols))).round(4) + 1e-4
        heading, cells, scale = [
            ("Weight", weights, 1),
            ("Weight", 100 * weights, 1),
            ("w", weights, 1),
            ("% of Net Assets", 100 * weights, 1),
            ("Allocation", [f"{one:.2%}" for one in weights], 1),
            ("Market Value", [f"${one:,.2f}" for one in 1e6 * weights], 1e6),
        ][rng.integers(6)]
        extra = decoys(weights, rng)
        frame = pd.DataFrame({"Symbol": symbols, heading: cells} | {k: extra[k] for k in rng.choice(list(extra), 4)})
        try:
            book = read(frame[rng.permutation(frame.columns)].to_csv(index=False, sep=rng.choice(list(",;\t"))))
        except igf.DataError:
            continue
        np.testing.assert_allclose(book.weights[symbols], scale * weights, err_msg=str(seed))
        n_read += 1
    assert n_read > 190
