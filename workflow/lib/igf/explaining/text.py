"""An explanation on one screen."""

import math
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from igf.explaining.explanation import Explanation

WIDTH = 110


def answer(found: "Explanation") -> str:
    return f"{_counted(found.n_global, 'global factor')} and {_counted(found.n_local, 'local one')}"


def certainty(found: "Explanation") -> str:
    least, most = found.n_global_range
    if least == most:
        return f"The data support exactly {_counted(most, 'global factor')}."
    return f"The data support {least} to {most} global factors."


def papers_count(found: "Explanation") -> str:
    if found.n_paper is None:
        return "The paper's method cannot take so many gaps."
    among = f" in the {found.n_paper_assets} assets with few gaps" * (found.n_paper_assets < found.n_assets)
    return f"The paper's method counts {found.n_paper}{among}."


def summary(found: "Explanation", n_lines: int) -> str:
    shares = ", ".join(f"{share:.0%} {kind}" for kind, share in found.variance_shares.items())
    lines = [
        f"{answer(found)} in {found.n_assets} assets over {found.n_observations} observations.",
        f"{certainty(found)} {papers_count(found)}",
        f"Variance: {shares}.",
    ]
    rows = list(found.factors.itertuples())
    wide, local = rows[: found.n_global], rows[found.n_global :]
    if wide:
        shown = wide[: max(3, (n_lines - len(lines)) // 2 if local else n_lines - len(lines) - 2)]
        lines += ["", _heading("Global", len(shown), len(wide)), *_lines(shown, WIDTH)]
    if local:
        lines += ["", *_local(local, max(3, n_lines - len(lines) - 2))]
    return "\n".join(lines)


def _local(rows: list[Any], room: int) -> list[str]:
    """The largest in columns, and the rest by three assets each, within `room` lines under a heading."""
    n_columns = min(math.ceil(len(rows) / room), 2 if any(row.label for row in rows) else 3)
    for height in range(min(room, math.ceil(len(rows) / n_columns)), 0, -1):
        rest = _briefly(rows[height * n_columns :])
        if height + len(rest) <= room or height <= room / 3:
            break
    cells, width = _lines(rows[: height * n_columns], (WIDTH + 2) // n_columns - 2), (WIDTH + 2) // n_columns
    across = zip_longest(*(cells[start : start + height] for start in range(0, len(cells), height)), fillvalue="")
    lines = ["".join(cell.ljust(width) for cell in line).rstrip() for line in across] + rest
    if len(lines) > room:
        lines = [*lines[: room - 1], cut(lines[room - 1] + " " * WIDTH, WIDTH)]
    return [_heading("Local", len(rows), len(rows)), *lines]


def _briefly(rows: list[Any]) -> list[str]:
    lines = [f"The other {len(rows)}:"] if rows else []
    for row in rows:
        assets = cut(" ".join(map(str, row.leading[:3])).replace("\n", " "), WIDTH - 4) + ";" * (row is not rows[-1])
        if len(lines[-1]) + len(assets) >= WIDTH:
            lines.append(" ")
        lines[-1] += f" {assets}"
    return lines


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _heading(kind: str, n_shown: int, n_all: int) -> str:
    which = f" (the largest {n_shown} of {n_all})" * (n_shown < n_all)
    return f"{kind} factors{which}, with their share of the variance and leading assets:"


def _lines(rows: list[Any], width: int) -> list[str]:
    lines = []
    for row in rows:
        label = f"{cut(row.label, width // 2 - 5)}: " if row.label else ""
        start = f"{row.Index:<3} {row.share:5.1%}  {label}"
        # As many assets as fit, and at least one from each end.
        for n_assets in range(max(len(row.leading), 1), 0, -1):
            ends = (" ".join(map(str, end[:n_assets])) for end in (row.leading, row.opposite) if end)
            if len(line := start + " vs ".join(ends)) <= width:
                break
        lines.append(cut(line.replace("\n", " "), width))
    return lines


def cut(words: str, width: int) -> str:
    return words if len(words) <= width else words[: width - 1] + "…"
