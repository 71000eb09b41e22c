"""Printing text that may come from a user's file."""

import re
import sys
from typing import TextIO


def say(text: str, stream: TextIO | None = None) -> None:
    """Print with control characters shown instead of obeyed, in whatever encoding the terminal has."""
    stream = stream or sys.stdout
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
