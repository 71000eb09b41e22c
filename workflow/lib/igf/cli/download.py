"""`igf download`: the pipeline's Yahoo downloader, for any symbols."""

import datetime as dt
import re
import shlex
from argparse import Namespace
from pathlib import Path

from igf.errors import OptionError, some
from igf.output.csv_tables import write_table
from igf.output.files import write_text
from igf.output.text import say
from igf.sources.cache import TERMS, PriceCache
from igf.sources.constituents import SP500, read_constituents, read_symbols
from igf.sources.download import Cures, Pace, download
from igf.sources.yahoo import Yahoo


def download_prices(arguments: Namespace) -> None:
    yesterday = dt.date.today() - dt.timedelta(days=1)
    start, end = _day("--start", arguments.start), _day("--end", arguments.end or str(yesterday))
    if start >= end or not arguments.pause >= 0:
        raise OptionError(f"--start ({start}) must come before --end ({end}), and --pause cannot be negative.")
    output = Path(arguments.output)
    if output.is_dir() or output.resolve() in {Path(word).resolve() for word in arguments.symbols}:
        raise OptionError(f"{output} is a folder or the list of symbols. Give a new file's name.")
    symbols = _symbols(arguments)

    cache = PriceCache(arguments.cache, start, end)
    yahoo = Yahoo(start, end, Path(arguments.cache, "yfinance"), accept_short=arguments.accept_short)

    def leave_out(stuck: list[str]) -> str:
        others = cache.folder / "other_symbols.txt"
        write_text(others, "".join(f"{symbol}\n" for symbol in symbols if symbol not in stuck))
        return f"give {shlex.quote(str(others))} as the only symbols."

    cures = Cures(f"Run it again later, with --end {end}, to resume.", "add --accept-short", leave_out)
    manifest = download(symbols, cache, yahoo, Pace(pause=arguments.pause), cures, as_in_2022=arguments.sp500)
    prices = cache.prices(manifest, adjusted=True)
    write_table(output, prices.reset_index(names="Date"))

    say(f"Wrote the adjusted closes of {prices.shape[1]} of {len(symbols)} symbols on {len(prices)} dates to {output}.")
    if renamed := [f"{record['symbol']} as {record['asked_as']}" for record in manifest if record["fate"] == "renamed"]:
        say(f"  Under a later symbol: {some(renamed, 12)}")
    if gone := [record["symbol"] for record in manifest if record["fate"] == "delisted"]:
        say(f"  Delisted or misspelt, with no prices in the period: {some(gone, 40)}")
    say(f"  The account of each symbol is in {cache.folder / 'manifest.csv'}.\n{TERMS['yahoo']}")


def _day(flag: str, text: str) -> str:
    try:
        return dt.date.fromisoformat(text).isoformat()
    except ValueError:
        raise OptionError(f"{flag} must be a date written as YYYY-MM-DD; got {text!r}.") from None


def _symbols(arguments: Namespace) -> list[str]:
    symbols = []
    if arguments.sp500:
        symbols += list(read_constituents(SP500).index)
    for word in arguments.symbols:
        is_file = Path(word).is_file() or word.lower().endswith((".csv", ".txt"))
        symbols += read_symbols(word) if is_file else word.upper().replace(",", " ").split()
    if not symbols:
        raise OptionError("Name some symbols, a file of them, or --sp500.")
    if odd := [symbol for symbol in symbols if not re.fullmatch(r"[\w^][\w.&=^-]{0,31}", symbol, re.ASCII)]:
        raise OptionError(f"{some(map(repr, odd))} cannot be a symbol of Yahoo's. Write them as AAPL, BRK-B or VOD.L.")
    return list(dict.fromkeys(symbols))
