"""An explanation on one screen."""

import math
import textwrap
from itertools import zip_longest
from typing import Any

from igf.explaining.tables import Tables
from igf.output.text import WIDTH, cut, label, one_line


def answer(found: Tables) -> str:
    return f"{_counted(found.n_global, 'global factor')} and {_counted(found.n_local, 'local one')}"


def certainty(found: Tables) -> str:
    least, most = found.n_global_range
    if least == most:
        return f"The data support exactly {_counted(most, 'global factor')}."
    return f"The data support {least} to {most} global factors."


def papers_count(found: Tables) -> str:
    if found.n_paper is None:
        has_assets = found.n_paper_assets > 1
        return f"The paper's method cannot take {'a panel without noise' if has_assets else 'so many gaps'}."
    among = f" in {found.n_paper_assets} of the assets" if found.n_paper_assets < found.n_assets else ""
    return f"For comparison, the paper's method counts {found.n_paper}{among}; it may take local factors for global."


def standing(found: Tables) -> str:
    confirmed = found.factors["confirmed"].to_numpy()
    n_global = confirmed[: found.n_global].sum()
    n_local = confirmed[found.n_global :].sum()
    return (
        f"As a check, two halves of the days, each fitted by itself, confirm {n_global} of the global factors and "
        f"{n_local} of the local."
    )


def changes(found: Tables) -> str:
    """Since the result that the factors were named like."""
    if found.appeared is None or found.went is None:
        return ""
    new, gone = (" ".join(names) or "none" for names in (found.appeared, found.went))
    return f"{len(found.factors) - len(found.appeared)} factors keep their earlier names. New: {new}. Gone: {gone}."


def reach(row: Any, tau: float) -> str:
    """With the reason for the factor's kind, where its reach alone would give it the other."""
    is_odd = (row.kind == "local") == (row.reach > tau)
    return f"{row.reach:.0%} ({row.reason})" if is_odd else f"{row.reach:.0%}"


def moves(found: Tables) -> list[str]:
    """A sentence for each factor whose betas moved."""
    sentences = []
    for row in found.beta_moves.itertuples():
        ends = [
            f"{verb} most for {_listed(assets)}" for verb, assets in (("rose", row.rose), ("fell", row.fell)) if assets
        ]
        sentences.append(
            f"The betas on {row.Index} moved, by {row.size:.2f} around their means. The sharpest change is "
            f"{row.change:.2f}, near {label(row.date)}: they {', and '.join(ends)}."
        )
    return sentences


def summary(found: Tables, n_lines: int) -> str:
    shares = ", ".join(f"{share:.0%} {kind}" for kind, share in found.variance_shares.items())
    lines = [
        f"{answer(found)} in {found.n_assets} assets over {found.n_observations} observations.",
        f"{certainty(found)} Variance: {shares}.",
    ]
    if len(found.factors):
        lines.append(standing(found))
    lines.append(papers_count(found))
    for remark in (changes(found), *moves(found)[:1], *found.advice):
        lines += textwrap.wrap(one_line(remark), WIDTH, break_on_hyphens=False)
    rows = list(found.factors.itertuples())
    if narrow := [row.Index for row in rows if row.kind == "global" and row.reach <= found.options["tau"]]:
        lines.append(cut(f"Global by the many pairs of assets linked, not by reach: {' '.join(narrow)}.", WIDTH))
    wide, local = ([row for row in rows if row.confirmed and row.kind == kind] for kind in ("global", "local"))
    doubtful = _doubtful([row for row in rows if not row.confirmed])
    room = n_lines - len(doubtful)
    if wide:
        shown = wide[: max(3, (room - len(lines)) // 2 if local else room - len(lines) - 2)]
        which = f" (the largest {len(shown)} of {len(wide)})" if len(shown) < len(wide) else ""
        heading = f"Confirmed global factors{which}, with their share of the variance, reach and leading assets:"
        lines += ["", heading, *_lines(shown, WIDTH)]
    if local:
        lines += ["", *_local(local, max(3, room - len(lines) - 2))]
    return "\n".join(lines + doubtful)


def _doubtful(rows: list[Any]) -> list[str]:
    """One line for all that were not confirmed."""
    if not rows:
        return []
    names = []
    if wide := [row.Index for row in rows if row.kind == "global"]:
        names.append(" ".join(wide))
    if n_local := len(rows) - len(wide):
        names.append(_counted(n_local, "local factor"))
    share = sum(row.share for row in rows)
    return ["", cut(f"Not confirmed: {' and '.join(names)}, with {share:.1%} of the variance.", WIDTH)]


def _local(rows: list[Any], room: int) -> list[str]:
    """The largest in columns, and the rest by three assets each, within `room` lines under a heading."""
    n_columns = min(math.ceil(len(rows) / room), 2 if any(row.label for row in rows) else 3)
    for height in range(min(room, math.ceil(len(rows) / n_columns)), 0, -1):
        rest = _briefly(rows[height * n_columns :])
        if height + len(rest) <= room or height <= room / 3:
            break
    cells = _lines(rows[: height * n_columns], (WIDTH + 2) // n_columns - 2)
    width = (WIDTH + 2) // n_columns
    across = zip_longest(*(cells[start : start + height] for start in range(0, len(cells), height)), fillvalue="")
    lines = ["".join(cell.ljust(width) for cell in line).rstrip() for line in across] + rest
    if len(lines) > room:
        lines = [*lines[: room - 1], cut(lines[room - 1] + " " * WIDTH, WIDTH)]
    return ["Confirmed local factors, with their share of the variance and leading assets:", *lines]


def _briefly(rows: list[Any]) -> list[str]:
    lines = [f"The other {len(rows)}:"] if rows else []
    for row in rows:
        assets = cut(_listed(row.leading[:3]), WIDTH - 4)
        if row is not rows[-1]:
            assets += ";"
        if len(lines[-1]) + len(assets) >= WIDTH:
            lines.append(" ")
        lines[-1] += f" {assets}"
    return lines


def _listed(assets: list[Any]) -> str:
    names = [one_line(str(asset)) for asset in assets]
    return (", " if any(" " in name for name in names) else " ").join(names)


def _counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"


def _lines(rows: list[Any], width: int) -> list[str]:
    lines = []
    for row in rows:
        label = row.label.partition(f" ({row.leading[0]}")[0] if row.leading else row.label  # the assets follow
        name = f"{cut(label, width * 3 // 5 - 8)}: " if label else ""
        reach = f" {row.reach:4.0%}" if row.kind == "global" else ""
        start = f"{row.Index:<3} {row.share:5.1%}{reach}  {name}"
        # As many assets as fit, and at least one from each end.
        for n_assets in range(max(len(row.leading), 1), 0, -1):
            ends = (_listed(end[:n_assets]) for end in (row.leading, row.opposite) if end)
            if len(line := start + " vs ".join(ends)) <= width:
                break
        lines.append(cut(line, width))
    return lines
