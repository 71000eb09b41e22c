"""Showing text that may come from a user's file."""

import os
import re
import sys
from typing import TextIO

#: Of a line of text.
WIDTH = 110


def visible(text: str) -> str:
    """With control characters spelt out, since a terminal would obey them and no SVG may hold them."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def one_line(name: str) -> str:
    """As `visible`, and with no line break either."""
    return visible(name).replace("\n", " ")


def cut(words: str, width: int) -> str:
    words = one_line(words)
    return words if len(words) <= width else words[: width - 1] + "…"


def label(index_value: object) -> str:
    """A row's name as text; a date loses its time if that is midnight."""
    return str(index_value).removesuffix(" 00:00:00")


def is_watched() -> bool:
    """Whether progress bars would be seen. In a pipe or a file they are only litter."""
    return sys.stderr.isatty() or "ipykernel" in sys.modules


def say(text: str, stream: TextIO | None = None) -> None:
    """Print with control characters shown instead of obeyed."""
    write(f"{visible(text)}\n", stream or sys.stdout)


def write(text: str, stream: TextIO) -> None:
    """At once, and in whatever encoding the terminal has."""
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), end="", file=stream, flush=True)
    except BrokenPipeError:  # `head` has read enough, but the command's files and warnings are still to come
        silence(stream)


def silence(stream: TextIO) -> None:
    """Discard what is still written to a stream that has failed, or Python would try again at exit, and fail aloud."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
