"""Dates as people write them. One order of day, month and year must fit the whole column.

pandas would take a doubtful date for American in silence.
"""

import datetime as dt
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from igf.errors import AmbiguityError, DataError
from igf.reading.cells.numbers import is_number
from igf.reading.options import option

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: str(n) for n, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
_TIME = re.compile(
    r"(?:[-t ,_]+|(?<=[a-z]\d{4}):|(?<=[a-z]\d{2}):)"  # SAS writes 03JAN2022:16:00:00
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?"
    r"(?:[a-z]{1,4})? ?(?:([+-]\d\d):?(\d\d)?)?(?: \S+/\S+)?$"
)
_DECORATION = re.compile(r"^'|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)\b|\bof\b")
_SHAPE = re.compile(r"[\da-z]+([-/., 年月]+[\da-z]+){0,2}[日.]?")
#: A month or a quarter, as in 1990M01, 1990m1 or 1990-Q1.
_PERIOD = re.compile(r"(\d{4})[-: ]?([mq])(\d\d?)")
CLOCK = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)?", re.IGNORECASE)
#: Seconds since 1970, unless `day_numbers` finds another origin; or milli-, micro- or nanoseconds.
EPOCH_TIME = re.compile(r"\d{9,10}(\d{3}){0,3}")
#: By a third of its number of digits.
_EPOCH_UNITS = {3: "s", 4: "ms", 5: "us", 6: "ns"}
#: A spreadsheet's days, unless `day_numbers` finds another origin.
DAY_NUMBER = re.compile(r"[1-6]\d{4}(\.\d+)?")
_ORDERS = ("ymd", "mdy", "dmy")
SPREADSHEET = pd.Timestamp("1899-12-30")
STATA = pd.Timestamp("1960-01-01")
UNIX = pd.Timestamp("1970-01-01")
#: Numbers are first read from the first of these origins.
DAY_ORIGINS = {SPREADSHEET: "a spreadsheet", STATA: "Stata and SAS", UNIX: "R"}
TIME_ORIGINS = {UNIX: "Unix", STATA: "Stata and SAS"}


@dataclass(frozen=True)
class Stamp:
    """A cell's possible days, by the order that gives each, and its clock time and offset from UTC."""

    days: dict[str, dt.date]
    clock: dt.timedelta = dt.timedelta()
    offset: dt.timedelta = dt.timedelta()


@lru_cache(maxsize=50_000)  # the files of a folder share their dates
def read_stamp(cell: str, *, numeric: bool = False) -> Stamp | None:
    """None if the cell is no date. Years, serial numbers and epoch times count only if `numeric`."""
    if len(cell) > 60:
        return None
    text = _DECORATION.sub("", " ".join(cell.lower().split())).strip(" ,.")
    clock = offset = dt.timedelta()
    if time := _TIME.search(text):
        hours, minutes, seconds, fraction, half, offset_hours, offset_minutes = time.groups("")
        hour = int(hours) % 12 if half else int(hours)
        if half == "pm":
            hour += 12
        clock = dt.timedelta(hours=hour, minutes=int(minutes), seconds=float(f"{seconds or 0}.{fraction or 0}"))
        offset = dt.timedelta(hours=int(offset_hours or 0), minutes=int(offset_hours[:1] + (offset_minutes or "0")))
        text = text[: time.start()]
    if numeric and (moment := _from_number(text)):
        return Stamp(dict.fromkeys(_ORDERS, moment.date()), moment - dt.datetime.combine(moment, dt.time()))
    days = {order: day for order, parts in _readings(text).items() if (day := _day(*parts))}
    return Stamp(days, clock, offset) if days else None


def parse_dates(
    cells: pa.Array, order: str | None, place: Callable[[int], str]
) -> tuple[pd.DatetimeIndex, pd.DatetimeIndex]:
    """Each cell's day as written, and its moment, in UTC where it has an offset."""
    if (plain := plain_moments(cells)) is not None:
        moments = plain.tz_convert(None) if plain.tz else plain
        return moments if moments.is_normalized else plain.tz_localize(None).normalize(), moments
    encoded = cells.cast(pa.large_string()).dictionary_encode()
    codes = encoded.indices.to_numpy()
    distinct = encoded.dictionary.to_pylist()

    def describe(code: int) -> str:
        return f"{place(int(np.argmax(codes == code)))} holds {distinct[code][:40]!r}"

    stamps = [read_stamp(cell, numeric=True) or Stamp({}) for cell in distinct]
    order = order or _order(stamps, describe)
    for code, stamp in enumerate(stamps):
        if not stamp.days:
            raise DataError(
                f"{describe(code)}, which is not a date. Correct that row, or if the dates are in another column "
                f"use {option('date_column', 'NAME')}."
            )
        if order not in stamp.days:
            raise DataError(
                f"{describe(code)}, which is not a date in the order {order}. Correct that row, or use "
                f"{option('date_order', 'dmy, mdy or ymd')}."
            )
    days = pd.DatetimeIndex([stamp.days[order] for stamp in stamps]).as_unit("us")
    moments = days + pd.TimedeltaIndex([stamp.clock - stamp.offset for stamp in stamps])
    if moments.is_normalized:
        days = moments  # midnights in UTC are plain days, whatever zone they are shown in
    return days[codes], moments[codes]


def plain_moments(cells: pa.Array) -> pd.DatetimeIndex | None:
    """All at once, if all are typed as times, or all written as 2024-12-31, as 2024-12-31 16:00 or as epoch times."""
    try:
        if pa.types.is_timestamp(cells.type):
            times = cells
        elif EPOCH_TIME.fullmatch(cells[0].as_py()) and len(sizes := pc.utf8_length(cells).unique()) == 1:
            times = cells.cast(pa.int64()).cast(pa.timestamp(_EPOCH_UNITS[sizes[0].as_py() // 3]))
        else:
            cells[:1].cast(pa.timestamp("us"))  # a cast is slow to fail on many cells
            times = cells.cast(pa.timestamp("us"))
    except pa.ArrowInvalid:
        return None
    moments = pd.DatetimeIndex(times.to_pandas()).as_unit("us")
    return moments if 1700 < moments.min().year <= moments.max().year < 2200 else None


def is_written_date(cell: str) -> bool:
    return not is_number(cell) and read_stamp(cell) is not None


def are_numbered_dates(cells: list[str]) -> bool:
    """Whether whole numbers run one way as years, months such as 192607, days or epoch times do."""
    stamps = [read_stamp(cell, numeric=True) if cell.isdecimal() else None for cell in cells]
    moments = [dt.datetime.combine(stamp.days["ymd"], dt.time()) + stamp.clock for stamp in stamps if stamp]
    if len(moments) < max(len(cells), 3) or len(set(map(len, cells))) > 2:
        return False
    if len(cells[0]) not in (4, 8) and min(moments).year > dt.date.today().year + 1 and cells[0][:2] != "20":
        return False  # more likely numbers of people or things
    steps = np.array([(later - earlier).total_seconds() for earlier, later in pairwise(moments)])
    return bool((np.all(steps > 0) or np.all(steps < 0)) and np.median(np.abs(steps)) <= 5 * np.abs(steps).min())


def _order(stamps: list[Stamp], describe: Callable[[int], str]) -> str:
    days = {order: [stamp.days[order] for stamp in stamps if order in stamp.days] for order in _ORDERS}
    most = max(map(len, days.values()))
    fitting = [order for order in _ORDERS if len(days[order]) == most]
    if most < len(stamps):
        return fitting[0]
    if "ymd" in fitting and len(fitting) > 1:
        # Taking days for two-digit years scatters the dates over three decades.
        spans = {order: (max(days[order]) - min(days[order])).days for order in fitting}
        fitting = [order for order in fitting if spans[order] <= 2 * min(spans.values()) + 366]
    for code, stamp in enumerate(stamps):
        if len({stamp.days[order] for order in fitting}) > 1:
            raise AmbiguityError(
                f"{describe(code)}, and no row shows whether the day or the month comes first. "
                f"Say which with {option('date_order', ' or '.join(fitting))}."
            )
    return fitting[0]


def _readings(text: str) -> dict[str, tuple[str, ...]]:
    """The year, month and day in `text` under each order that could apply."""
    if re.fullmatch(r"(19|20)\d{6}", text):
        return dict.fromkeys(_ORDERS, (text[:4], text[4:6], text[6:]))
    if period := _PERIOD.fullmatch(text):
        number = int(period[3]) if period[2] == "m" else 3 * int(period[3]) - 2
        return dict.fromkeys(_ORDERS, (period[1], str(number), "1"))
    if not _SHAPE.fullmatch(text) or re.fullmatch(r"\d+([., ]\d{3})*[.,]\d+", text):
        return {}
    parts = re.findall(r"\d+|[a-z]+", text)
    numbers = [part for part in parts if part.isdigit()]
    months = [_MONTHS.get(part) for part in parts if not part.isdigit()]
    if len(months) == 1 and (month := months[0]) and len(numbers) in (1, 2):
        first, last = numbers if len(numbers) == 2 else ("1", numbers[0])
        if len(first) == 4:
            return dict.fromkeys(_ORDERS, (first, month, last))
        return dict.fromkeys(_ORDERS, (last, month, first))
    if months or len(numbers) not in (2, 3):
        return {}
    if len(numbers) == 2:
        month, year = sorted(numbers, key=len)
        return dict.fromkeys(_ORDERS, (year, month, "1")) if len(year) == 4 else {}
    a, b, c = numbers
    if len(a) == 4:
        return dict.fromkeys(_ORDERS, (a, b, c))
    return {"ymd": (a, b, c), "mdy": (c, a, b), "dmy": (c, b, a)}


def _day(year: str, month: str, day: str) -> dt.date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    number = int(year)
    if len(year) == 2:
        number += 2000 if 2000 + number <= dt.date.today().year + 10 else 1900
    try:
        return dt.date(number, int(month), int(day)) if 1700 < number < 2200 else None
    except ValueError:
        return None


def _from_number(text: str) -> dt.datetime | None:
    if re.fullmatch(r"(1[89]|20)\d\d(0[1-9]|1[012])?", text):
        return dt.datetime(int(text[:4]), int(text[4:] or 1), 1)
    if DAY_NUMBER.fullmatch(text):
        return dt.datetime(1899, 12, 30) + dt.timedelta(days=float(text))
    if re.fullmatch(r"7[0-4]\d{4}(\.\d+)?", text):  # MATLAB's days, from the year 0
        return dt.datetime.min + dt.timedelta(days=float(text) - 367)
    if EPOCH_TIME.fullmatch(text):
        return dt.datetime(1970, 1, 1) + dt.timedelta(seconds=int(text) / 1000 ** ((len(text) - 9) // 3))
    return None


def are_eastern_midnights(days: pd.DatetimeIndex, moments: pd.DatetimeIndex, assets: np.ndarray) -> np.ndarray:
    """Which daily stamps are the next day's midnight east of Greenwich, written in UTC. `assets` are codes.

    A closing time can be as late. But an asset's midnights fall on weekends, and hardly ever on Fridays.
    """
    hours = ((moments - days) / pd.Timedelta(hours=1)).to_numpy()
    # Noon is midnight in New Zealand's winter, and also the close of some markets that trade on Sundays.
    earliest = 11 if (hours == 11).any() else 13
    is_late = (hours >= earliest) & (hours < 24) & (hours * 4 % 1 == 0)
    weekdays = days.day_of_week.to_numpy()

    def by_asset(rows: np.ndarray) -> np.ndarray:
        return np.bincount(assets, rows & is_late)[assets]

    return is_late & (by_asset(weekdays == 4) < by_asset(weekdays > 4) / 10)


def refuse_two_origins(moments: pd.DatetimeIndex) -> None:
    """Mondays to Fridays that count from 1960 look like Sundays to Thursdays from 1970, on which some markets trade.

    One stamp a day at a time other than midnight is how Unix times come, and not Stata's.
    """
    days = moments.normalize()
    is_stamped = not moments.is_normalized and moments.nunique() < 1.5 * days.nunique()
    weekdays = set(days.day_of_week)
    if not is_stamped and len(weekdays) > 3 and 6 in weekdays and not weekdays & {4, 5}:
        raise DataError(
            f"its dates are numbers that start on {days.min():%Y-%m-%d} if they are Unix times, and on "
            f"{days.min() + (STATA - UNIX):%Y-%m-%d} if they count from 1960, as in Stata and SAS. Both fit. "
            "Write them as 2024-12-31."
        )


def shift_to_origin(days: pd.DatetimeIndex, origins: dict[pd.Timestamp, str], notes: list[str]) -> pd.Timedelta:
    """What to add to the `days`. Markets close at weekends and months end, which shows the true origin."""
    distinct = days.unique()
    soon = pd.Timestamp.today() + pd.Timedelta(days=366)
    first = next(iter(origins))

    def oddness(origin: pd.Timestamp) -> float:
        dates = distinct + (origin - first)
        if origin != SPREADSHEET and dates.max() > soon:
            return np.inf
        if first == UNIX and len(dates) < 7:  # less than a week of bars may fall on any days, since coins trade on all
            return 0
        if dates.is_month_start.all() or dates.is_month_end.all():
            return -1
        if first == UNIX:  # in UTC an eastern midnight falls on the day before, so only Saturdays are odd
            # A market that trades on them has one in seven days. A rare special session rounds to none.
            return float(round((dates.day_of_week == 5).mean(), 1) > 0)
        return round(float((dates.day_of_week > 4).mean()), 1)

    origin = min(origins, key=oddness)
    if origin != UNIX or first != UNIX:
        unit = "times" if first == UNIX else "days"
        start = days.min() + (origin - first)
        notes.append(
            f"took the dates for {unit} since {origin:%Y-%m-%d}, as in {origins[origin]}, so that they start on "
            f"{start:%Y-%m-%d}; if that is wrong, write them as 2024-12-31"
        )
    return origin - first
