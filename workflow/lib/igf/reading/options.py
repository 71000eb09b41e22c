"""What a user can tell the reader when a file is ambiguous."""

from collections.abc import Sequence
from dataclasses import dataclass

from igf.errors import OptionError

CHOICES = {"date_order": ("dmy", "mdy", "ymd"), "decimal": (".", ","), "duplicates": ("first", "last")}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None means: work it out from the file, and stop if the file leaves doubt."""

    returns: bool = False
    differences: bool = False
    date_column: str | None = None
    symbol_column: str | None = None
    price_column: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    duplicates: str | None = None
    missing: Sequence[str] = ()
    encoding: str | None = None
    sheet: str | None = None
    table: str | int | None = None

    def __post_init__(self) -> None:
        if self.returns and self.differences:
            raise OptionError("Give --returns for values to take as they are, or --differences for levels; not both.")
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise OptionError(f"{name} must be {' or '.join(map(repr, choices))}; got {getattr(self, name)!r}.")
        words = [self.missing] if isinstance(self.missing, str) else self.missing
        object.__setattr__(self, "missing", tuple(str(word).strip().lower() for word in words))


def option(name: str, values: str) -> str:
    """An option as a message names it, for the command line and for Python or the config."""
    return f"--{name.replace('_', '-')} {values} (option {name})"
