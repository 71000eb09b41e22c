"""A job's log, and its last words."""

import gc
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from igf.errors import IgfError
from igf.output import text
from igf.output.files import sha256
from igf.output.progress import tell

ERROR_PREFIX = "igf: error: "


@contextmanager
def logged(job: Any) -> Iterator[Callable[[str], None]]:
    """For a script's `snakemake` object. Yields a function that says a line in the terminal and the log.

    Our errors end the job in one line. Otherwise the log ends with the hash of each output.
    """
    gc.freeze()  # or a short job would spend a sixth of its time on collecting the modules that it imported
    with open(job.log[0], "w", encoding="utf-8") as log:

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
        for path in job.output:
            print(f"Wrote {sha256(path)} {path}", file=log)


def recorded_hashes(log: str) -> dict[str, str]:
    """By path, those of the files that a job wrote."""
    said = Path(log).read_text(encoding="utf-8", errors="replace")
    return {path: digest for digest, path in re.findall(r"^Wrote (\w{64}) (.*)$", said, re.MULTILINE)}


def errors_since(folder: str, moment: float) -> list[str]:
    """The distinct error lines in the logs written after `moment`."""
    logs = [path for path in Path(folder).rglob("*.log") if path.stat().st_mtime >= moment]
    lines = {line for path in logs for line in path.read_text(encoding="utf-8").splitlines()}
    return sorted(line for line in lines if line.startswith(ERROR_PREFIX))
