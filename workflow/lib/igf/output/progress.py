"""Progress bars, which show only once the work has proved slow, and where they go."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TextIO, TypeVar

from tqdm import tqdm

from igf.output.text import visible, write

_T = TypeVar("_T")
#: Set by `igf reproduce`, which sends standard error to the log and leaves standard output to the user.
QUIET_RUN = "IGF_QUIET_RUN"
_steps: "ContextVar[tqdm | None]" = ContextVar("steps", default=None)


def terminal() -> TextIO:
    return sys.stdout if os.environ.get(QUIET_RUN) else sys.stderr


def tracked(items: Iterable[_T], name: str, show: bool, total: int | None = None, done: int = 0) -> Iterable[_T]:
    """In a quiet run the bar goes under that of the steps."""
    stream = terminal()
    is_under = bool(os.environ.get(QUIET_RUN))
    looks = {"position": 1, "leave": False} if is_under and stream.isatty() else {}
    between_lines = 30 if is_under else 2
    pace = {"delay": 1, "mininterval": 0.1 if stream.isatty() else between_lines}
    return tqdm(items, name, total, file=stream, initial=done, disable=not show, **pace, **looks)


@contextmanager
def steps(name: str, show: bool) -> Iterator[None]:
    """Show the time taken and the latest `step`, for work whose length is not known beforehand."""
    stream = terminal()
    pace = {"delay": 1, "mininterval": 0.1 if stream.isatty() else 2, "miniters": 1}
    looks = {"leave": False, "bar_format": "{desc}: {elapsed}{postfix}"}
    with tqdm(desc=name, file=stream, disable=not show, **pace, **looks) as line:
        token = _steps.set(line)
        try:
            yield
        finally:
            _steps.reset(token)


def step(words: str) -> None:
    if (line := _steps.get()) is not None:
        line.set_postfix_str(words, refresh=False)
        line.update()


def tell(line: str) -> None:
    """Print a line over any bar."""
    stream = terminal()
    erase_the_bar = "\r\x1b[K" if stream.isatty() else ""
    write(f"{erase_the_bar}{visible(line)}\n", stream)
