"""Where a table ends: at its footer, or where the next one of a stack begins."""

import re
from collections.abc import Callable, Iterator

from igf.reading.cells.dates import read_stamp
from igf.reading.cells.numbers import is_number
from igf.reading.cells.vocabulary import key
from igf.reading.containers.text import Row

#: Text that can only be a date, or a mistyped one.
DATE_LIKE = r"[\d/.-]{6,10}"
_LONGEST_FOOTER = 200


def body_rows(
    rows: Iterator[Row],
    above: list[Row],
    date_column: int | None,
    following: list[Row],
    notes: list[str],
    is_data: Callable[[list[str]], bool] | None = None,
) -> Iterator[Row]:
    """The data, without repeats of the header, or the remarks and totals at the end.

    Elsewhere such a row is kept, to fail. If another table begins, its rows so far go into `following`.
    """
    held: list[Row] = []
    first: list[str] = []
    last, repeats, known = first, 0, [cells for _, cells in above]
    for row in rows:
        if not (is_data(row[1]) if is_data else _is_data(row[1], date_column)):
            held.append(row)
            continue
        if held:
            strange = [other for other in held if [cell.strip() for cell in other[1]] not in known]
            if (
                strange
                and first
                and _is_header(held[-1][1], row[1])
                and _starts_again(first, last, row[1], date_column)
            ):
                following += [*held, row]
                held = []
                break
            repeats += len(held) - len(strange)
            yield from strange
            held = []
        first, last = first or row[1], row[1]
        yield row
    if repeats:
        notes.append(f"skipped {repeats} repeat(s) of the header")
    if len(held) > _LONGEST_FOOTER:
        yield from held
    elif held:
        start = " ".join(held[0][1]).strip()[:30]
        notes.append(f"skipped {len(held)} row(s) at the end, from row {held[0][0]} ({start!r})")


def _is_data(cells: list[str], date_column: int | None) -> bool:
    if date_column is None:
        is_total = key(cells[0]) in ("total", "totals", "sum", "mean", "average")
        return not is_total and any(is_number(cell.strip()) for cell in cells[len(cells) > 1 :])
    date = cells[date_column].strip() if date_column < len(cells) else ""
    if re.fullmatch(DATE_LIKE, date) or read_stamp(date):
        return True
    # Digits beside numbers are a serial date, or a mistyped one that must be reported rather than skipped.
    others = (cell.strip() for column, cell in enumerate(cells) if column != date_column)
    return bool(re.search(r"\d", date)) and any(map(is_number, others))


def _is_header(cells: list[str], data: list[str]) -> bool:
    return sum(bool(cell.strip()) and not is_number(cell.strip()) for cell in cells[1:]) >= max(1, (len(data) - 1) / 2)


def _starts_again(first: list[str], last: list[str], new: list[str], date_column: int | None) -> bool:
    """Whether the dates go back, so that the new rows are not the same table's next page."""
    if date_column is None:
        return True
    stamps = [read_stamp(cells[date_column].strip(), numeric=True) for cells in (first, last, new)]
    days = [stamp.days for stamp in stamps if stamp]
    orders = set.intersection(*map(set, days)) if len(days) == 3 else set()
    return any((days[2][order] - days[1][order]).days * (days[1][order] - days[0][order]).days <= 0 for order in orders)
