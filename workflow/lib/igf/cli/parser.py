"""The command line's options and help."""

import argparse
from typing import NoReturn

from igf.errors import OptionError


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise OptionError(f"{message}. See {self.prog} --help.")


def build_parser(*, with_methods: bool = True) -> argparse.ArgumentParser:
    """The methods' flags take the numerical libraries to import, which `igf --help` need not wait for."""
    parser = _Parser(
        prog="igf",
        description="How many factors are in these returns?",
        epilog="Start with: igf explain prices.csv. Each command has its own --help.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, purpose: str, example: str) -> argparse.ArgumentParser:
        description = f"{purpose[0].upper()}{purpose[1:]}."
        return commands.add_parser(name, help=purpose, description=description, epilog=f"Example: igf {name} {example}")

    explain = command("explain", "say how many factors there are, and what they are", "prices.csv --html factors.html")
    count = command("count", "count the factors in a file, with the reasons", "prices.csv --plot spectrum.png")
    compare = command("compare", "count with every method", "prices.xlsx --start 2020-01-01")
    rolling = command("rolling", "count in moving windows", "prices.csv --window 500 --output counts.csv")
    calibrate = command(
        "calibrate", "find the threshold tau for your panel's size", "--n-assets 417 --n-observations 834"
    )

    if with_methods:
        from igf.cli.methods import add_method_flags, add_option_flags

        for sub in (count, compare, rolling):
            add_method_flags(sub, several=sub is compare)
        add_option_flags(explain, only="robust-igf")
    explain.add_argument("--groups", metavar="FILE", help="name the factors from a file of symbols and labels")
    what = "name the factors after dated series, such as French's factors; may be repeated"
    explain.add_argument("--known", action="append", metavar="FILE", help=what)
    explain.add_argument("--html", metavar="FILE", help="write one self-contained page")
    explain.add_argument("--covariance", metavar="FILE", help="write the covariance as CSV")
    explain.add_argument("--betas", metavar="FILE", help="write each asset's betas on the factors as CSV")
    explain.add_argument("--residuals", metavar="FILE", help="write the returns less their mean and factors as CSV")
    explain.add_argument("--weights", metavar="FILE", help="split the risk of the positions in this file")
    what = "the column of --weights to take: its heading, its number, or SHEET!COLUMN"
    explain.add_argument("--weights-column", metavar="NAME", help=what)
    explain.add_argument("--benchmark", metavar="FILE", help="give the tracking error against the weights in this file")
    explain.add_argument("--like", metavar="FILE", help="keep the factors' names and signs of this earlier --loadings")
    what = "forecast, with weights that halve every N rows; or auto, a book's default; or none, for the whole sample"
    explain.add_argument("--half-life", type=_half_life, default=..., metavar="N", help=what)
    what = "go on where positions with no prices are over 2%% of the book or the benchmark"
    explain.add_argument("--leave-out", action="store_true", help=what)
    what = "keep or drop a held asset's jumps that look like splits"
    explain.add_argument("--jumps", choices=("keep", "drop"), help=what)
    for sub in (count, compare):
        what = "FILE is a correlation or covariance matrix of this many observations"
        sub.add_argument("--n-observations", type=int, metavar="N", help=what)
    for sub in (explain, count):
        sub.add_argument("--loadings", metavar="FILE", help="write the loadings as CSV")
        sub.add_argument("--factor-returns", metavar="FILE", help="write the factors' returns as CSV")
    rolling.add_argument("--window", type=int, default=834, metavar="N", help="returns in a window (default: 834)")
    rolling.add_argument("--step", type=int, default=20, metavar="N", help="returns between windows (default: 20)")
    rolling.add_argument("--jobs", dest="n_jobs", type=int, default=-1, metavar="N", help="cores to use (default: all)")
    what = "choose the assets in each window, as robust-igf does, and not once for all, as the paper does"
    rolling.add_argument("--per-window", action="store_true", help=what)
    _calibration_options(calibrate)
    for sub in (explain, count, compare, rolling, calibrate):
        _output_options(sub)
        _file_options(sub, optional=sub is calibrate)

    _download_options(
        command("download", "get adjusted closes from Yahoo", "AAPL MSFT KO --start 2020-01-01 -o prices.csv")
    )
    example = command("example", "write a synthetic market to try igf on", "&& igf explain synthetic_prices.csv")
    example.add_argument("folder", nargs="?", default=".", metavar="FOLDER", help="where to write it (default: here)")

    reproduce = command("reproduce", "replicate the paper in the current folder", "--cores 2 fig3 --config seed=1")
    reproduce.add_argument("--cores", "-c", default="all", metavar="N", help="cores to use (default: all)")
    reproduce.add_argument("--quick", action="store_true", help="a small run, in under a minute and with no network")
    reproduce.usage = "igf reproduce [--cores N] [--quick] [TARGET ...] [SNAKEMAKE OPTION ...]"
    reproduce.description = (
        "Replicate the paper in the current folder. A TARGET is fig1 to fig8, report, robustness or extensions; "
        "without one you get the figures and the report. Every other option goes to Snakemake."
    )
    reproduce.allow_abbrev = False
    return parser


def _half_life(word: str) -> float | str | None:
    if word == "none":
        return None
    try:
        return float(word)
    except ValueError:
        return word  # checked with the library's own message


def _download_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("symbols", nargs="*", metavar="SYMBOL", help="Yahoo's symbols, or a file of them")
    add("--sp500", action="store_true", help="the members of the S&P 500 in December 2022")
    add("--output", "-o", metavar="FILE", required=True, help="the CSV file to write")
    add("--start", default="2005-01-01", metavar="DATE", help="first date, as YYYY-MM-DD (default: 2005-01-01)")
    add("--end", metavar="DATE", help="last date (default: yesterday)")
    add("--cache", default=".igf-cache", metavar="FOLDER", help="kept so that a download resumes (default: .igf-cache)")
    add("--accept-short", action="store_true", help="keep histories that start late or end early")
    add("--pause", type=float, default=0.5, metavar="SECONDS", help="between symbols (default: 0.5)")


def _calibration_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--n-assets", "-p", type=int, metavar="P", help="number of assets, instead of the file's")
    add("--n-observations", "-n", type=int, metavar="N", help="number of returns, instead of the file's")
    add("--taus", type=float, nargs="+", metavar="TAU", help="the grid (default: 0.1 to 0.4 by 0.05)")
    add("--k-max", type=int, default=15, metavar="K", help="most components to examine (default: 15)")
    add("--draws", dest="n_draws", type=int, default=185, metavar="N", help="simulated panels (default: 185)")
    what = "scale the weak factors to be as visible as at the paper's size (default: yes)"
    add("--match-strength", action=argparse.BooleanOptionalAction, default=True, help=what)
    add("--seed", dest="rng", type=int, default=0, metavar="N", help="seed of the simulation (default: 0)")


def _output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object instead of the table")
    add("--plot", metavar="FILE", help="draw the result as PNG, PDF or SVG")
    add("--output", "-o", metavar="FILE", help="write the table as CSV")


def _file_options(parser: argparse.ArgumentParser, *, optional: bool) -> None:
    what = "CSV, Excel, Parquet, Feather, Stata, MATLAB or NumPy; wide or long; or a folder with a file for each symbol"
    parser.add_argument("file", nargs="?" if optional else None, metavar="FILE", help=what)
    add = parser.add_argument_group("reading the file").add_argument
    add("--returns", action="store_true", help="it holds returns, not prices")
    add("--differences", action="store_true", help="it holds yields, spreads or other levels: use their changes")
    add("--start", metavar="DATE", help="first date to use, as YYYY-MM-DD")
    add("--end", metavar="DATE", help="last date to use")
    add("--frequency", choices=("weekly", "monthly"), help="use each period's last price, or sum its returns")
    what = "drop assets missing this share (default: none with enough returns for robust-igf, else 0.05)"
    add("--max-missing", type=float, metavar="SHARE", help=what)
    add("--drop-missing", choices=("dates", "assets"), help="with --returns: what to drop where values are missing")
    add("--date-column", metavar="NAME", help="the column of dates")
    add("--symbol-column", metavar="NAME", help="the column of symbols in a long table")
    what = "the column of prices, by name or number (default: adjusted close, else close)"
    add("--price-column", metavar="NAME", help=what)
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="how to read 01/02/03")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--duplicates", choices=("first", "last"), help="which to keep of two conflicting rows or columns")
    add("--missing", action="append", default=[], metavar="WORD", help="another word for a missing value")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp1250")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--table", metavar="NUMBER", help="one of several tables in a file, by its number or words of its title")
