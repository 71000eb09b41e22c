"""Errors and warnings. Every message names the cause and the cure."""

import sys
import warnings
from collections.abc import Iterable


class IgfError(Exception):
    """Base of every error this package raises on purpose."""


class OptionError(IgfError, ValueError):
    """An argument or a setting has an impossible value."""


class DataError(IgfError, ValueError):
    """The data cannot be used as they are."""


class TooLargeError(DataError, MemoryError):
    """What was asked for cannot fit in memory."""


class NoTableError(DataError):
    """A file holds no numbers at all, as opposed to damaged ones."""


class AmbiguityError(DataError):
    """A file fits two decimal marks, or two orders of day and month."""


class FormatError(IgfError):
    """A stored file is damaged, or in a format this release does not know."""


class DownloadError(IgfError):
    """A download failed, for a reason that says nothing about the thing asked for."""

    def __init__(self, cause: str, cure: str = "") -> None:
        super().__init__(f"{cause} {cure}".strip())
        self.cause = cause


class NoNetworkError(DownloadError):
    """The server could not be reached."""


class RateLimitError(DownloadError):
    """The server refuses to answer so many requests."""


class ServerError(DownloadError):
    """The server answered, but not with what was asked for."""


class WrongFileError(ServerError, DataError):
    """What arrived is not the pinned file: it was cut short or changed, or is a network's sign-in page."""


class TruncatedHistoryError(ServerError):
    """A price history is shorter than it should be."""


class IgfWarning(UserWarning):
    """Base of every warning of this package."""


class KMaxWarning(IgfWarning):
    """The cap k_max, not the data, ended a search."""


class SmallPanelWarning(IgfWarning):
    """The panel is too small for the large-sample theory behind the estimators."""


class PersistenceWarning(IgfWarning):
    """Some columns drift like levels instead of varying like returns."""


class FitWarning(IgfWarning):
    """A fit did not converge, or its model describes the panel badly."""


class CleaningWarning(IgfWarning):
    """Assets or dates were dropped, filled or flagged on the way from a file to returns."""


def warn(kind: type[IgfWarning], message: str) -> None:
    """From the line that called this package, however deep in it the cause was found."""
    frame = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("igf."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, kind, stacklevel=level)


def some(names: Iterable[object], most: int = 5) -> str:
    """List names for a message: ``A, B, C and 12 more``."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest
