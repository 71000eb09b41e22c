"""Users' names, where they are shown."""

import re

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
