"""A job's log, and its last words."""

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from igf.errors import IgfError
from igf.output import text
from igf.output.progress import tell

ERROR_PREFIX = "igf: error: "


@contextmanager
def logged(path: str) -> Iterator[Callable[[str], None]]:
    """Yield a function that says a line in the terminal and the log. Our errors end the job in one line."""
    with open(path, "w", encoding="utf-8") as log:

        def say(line: str) -> None:
            print(line, file=log, flush=True)
            tell(line)

        try:
            yield say
        except IgfError as error:
            print(f"{ERROR_PREFIX}{error}", file=log, flush=True)
            text.say(f"{ERROR_PREFIX}{error}", sys.stderr)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise


def errors_since(folder: str, moment: float) -> list[str]:
    """The distinct error lines in the logs written after `moment`."""
    logs = [path for path in Path(folder).rglob("*.log") if path.stat().st_mtime >= moment]
    lines = {line for path in logs for line in path.read_text(encoding="utf-8").splitlines()}
    return sorted(line for line in lines if line.startswith(ERROR_PREFIX))
