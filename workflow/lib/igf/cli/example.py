"""`igf example`: a synthetic market, for someone with no prices at hand."""

import shlex
from pathlib import Path

from igf.api.example import example_market
from igf.errors import OptionError
from igf.output.csv_tables import to_csv
from igf.output.files import write_text
from igf.output.text import say


def write_example(folder: str) -> None:
    prices, sectors = example_market()
    # Long the first sector and short the second.
    signs = sectors.map(dict(zip(sectors.unique(), (1, -1), strict=False))).dropna()
    weights = signs / signs.groupby(signs).transform("size")
    files = {
        Path(folder, f"synthetic_{name}.csv"): to_csv(table.reset_index())
        for name, table in (("prices", prices), ("sectors", sectors), ("positions", weights.rename("weight")))
    }
    for path, content in files.items():
        if path.exists() and path.read_bytes() != content.encode():
            raise OptionError(f"{path} exists and is not this example. Move it, or name another folder.")
    for path, content in files.items():
        write_text(path, content)
    first, second, _ = (shlex.quote(str(path)) for path in files)
    say(
        f"Wrote synthetic prices of {prices.shape[1]} assets, with 3 global factors and {sectors.nunique()} sectors, "
        "and a book of positions in them. "
        f"Try:\n  igf explain {first} --groups {second}"
    )
