"""Printing text that may come from a user's file."""

import sys
from typing import TextIO

from igf.output.names import visible


def is_watched() -> bool:
    """Whether progress bars would be seen. In a pipe or a file they are only litter."""
    return sys.stderr.isatty()


def say(text: str, stream: TextIO | None = None) -> None:
    """Print with control characters shown instead of obeyed, in whatever encoding the terminal has."""
    stream = stream or sys.stdout
    text = visible(text)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
