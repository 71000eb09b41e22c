"""Running Snakemake with its bookkeeping in a file, and a progress bar in its place."""

import os
import re
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path

from tqdm import tqdm

from igf.output.progress import QUIET_RUN
from igf.replication.run.logs import ERROR_PREFIX

LOG = Path("results/logs/snakemake.txt")
_STEPS = re.compile(r"(\d+) of (\d+) steps|total +(\d+)$")


def run_quietly(command: list[str], unlock: str) -> int:
    """`unlock` is the user's command to clear the lock of a killed run."""
    LOG.parent.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {QUIET_RUN: "1"}
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=environment, text=True, errors="replace") as process:
        # Snakemake gets Ctrl-C from the terminal too, and must be heard out while it tidies up.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        assert process.stderr
        lines = list(_with_a_bar(_logged(process.stderr)))
    if process.returncode:
        print(*_failure(lines, unlock), f"The whole log is in {LOG}.", sep="\n", file=sys.stderr)
    elif any(line.startswith("Nothing to be done") for line in lines):
        print("Nothing to be done: everything asked for is up to date.")
    return process.returncode


def _logged(lines: Iterable[str]) -> Iterator[str]:
    # Appending, since the log may be that of a run that is still going.
    with LOG.open("a", encoding="utf-8", buffering=1) as log:
        for line in lines:
            log.write(line)
            yield line.rstrip()


def _with_a_bar(lines: Iterable[str]) -> Iterator[str]:
    """Where there is no terminal to draw on, a line for each quarter."""
    is_terminal, quarters = sys.stdout.isatty(), 0
    shape = "{desc}: {percentage:3.0f}%|{bar}| {n}/{total} [{elapsed}]"
    with tqdm(
        desc="Steps",
        total=1,
        file=sys.stdout,
        disable=not is_terminal,
        leave=False,
        delay=1,
        bar_format=shape,
        mininterval=0,
    ) as bar:
        for line in lines:
            if steps := _STEPS.match(line):
                done, total = int(steps[1] or 0), int(steps[2] or steps[3])
                if done == total:
                    bar.close()
                elif is_terminal:
                    bar.total = total
                    bar.update(done - bar.n)
                elif 4 * done // total > quarters:
                    quarters = 4 * done // total
                    print(f"{done} of {total} steps done", flush=True)
            yield line


def _failure(lines: list[str], unlock: str) -> list[str]:
    if ours := list(dict.fromkeys(line for line in lines if line.startswith(ERROR_PREFIX))):
        return ours
    if any("LockException" in line for line in lines):
        return [f"{ERROR_PREFIX}Another run is using this folder, or one was killed. If none is going, run: {unlock}"]
    if any("Terminating processes on user request" in line for line in lines):
        return ["Stopped. Run the same command to go on from here."]
    return list(deque(filter(None, lines), 15))
