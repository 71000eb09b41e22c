"""`igf reproduce`: the packaged workflow in the current folder, with a progress bar in place of Snakemake's log."""

import io
import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, Any

from tqdm import tqdm

from igf.output.progress import QUIET_RUN
from igf.output.text import say, write
from igf.paper.common.logs import ERROR_PREFIX

_PACKAGE = Path(__file__).parent.parent
#: With these, what Snakemake says is what the user asked for.
_TALKATIVE = {
    "-n",
    "--dry-run",
    "--dryrun",
    "-np",
    "-p",
    "--printshellcmds",
    "--verbose",
    "--unlock",
    "--lint",
    "--report",
}
LOG = Path("results/logs/snakemake.txt")
_STEPS = re.compile(r"(\d+) of (\d+) steps|total +(\d+)$")


def reproduce(cores: str, quick: bool, passed_on: list[str]) -> int:
    # A wheel carries the workflow inside the package; in a checkout the package is inside the workflow.
    root = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[2]
    words = list(passed_on)
    before = []
    if quick:
        # Snakemake heeds only the last --configfile, so ours joins the user's, ahead of their files.
        at = next((i for i, word in enumerate(words) if word in ("--configfile", "--configfiles")), None)
        if at is None:
            before += ["--configfile", str(root / "config/quick.yaml")]
        else:
            words.insert(at + 1, str(root / "config/quick.yaml"))
    # Every job takes one core, so Snakemake's solver would only delay each start.
    scheduling = ["--cores", cores, "--scheduler", "greedy", "--rerun-incomplete"]
    command = [*before, "--snakefile", str(root / "Snakefile"), *scheduling, *words]
    command = [sys.executable, "-m", "snakemake", *command]
    if _TALKATIVE & {word.split("=")[0] for word in words}:
        return subprocess.call(command)
    return _run_quietly(command)


def _run_quietly(command: list[str]) -> int:
    LOG.parent.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {QUIET_RUN: "1"}
    # A pipe's reader may leave early, as `head` does, and a job that printed to it would die. So we pass the lines on.
    streams: dict[str, Any] = {"stdout": None if sys.stdout.isatty() else subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **streams, env=environment, text=True, errors="replace") as process:
        # Snakemake gets Ctrl-C from the terminal too, and must be heard out while it tidies up.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        assert process.stderr
        with ThreadPoolExecutor(1) as relay, process.stderr:  # closed on a failure, or Snakemake would wait on it
            passed_on = relay.submit(_pass_on, process.stdout or io.StringIO())
            lines = list(_with_a_bar(_logged(process.stderr)))
    passed_on.result()
    if process.returncode:
        say("\n".join([*_failure(lines), f"The whole log is in {LOG}."]), sys.stderr)
    elif any(line.startswith("Nothing to be done") for line in lines):
        say("Nothing to be done: everything asked for is up to date.")
    return process.returncode


def _pass_on(lines: IO[str]) -> None:
    with lines:
        for line in lines:
            write(line, sys.stdout)


def _logged(lines: Iterable[str]) -> Iterator[str]:
    # Appending, since the log may be that of a run that is still going.
    with LOG.open("a", encoding="utf-8", buffering=1) as log:
        for line in lines:
            log.write(line)
            yield line.rstrip()


def _with_a_bar(lines: Iterable[str]) -> Iterator[str]:
    """Where there is no terminal to draw on, a line for each quarter."""
    is_terminal = sys.stdout.isatty()
    quarters = 0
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
                done = int(steps[1] or 0)
                total = int(steps[2] or steps[3])
                if done == total:
                    bar.close()
                elif is_terminal:
                    bar.total = total
                    bar.update(done - bar.n)
                elif 4 * done // total > quarters:
                    quarters = 4 * done // total
                    say(f"{done} of {total} steps done")
            yield line


def _failure(lines: list[str]) -> list[str]:
    if ours := list(dict.fromkeys(line for line in lines if line.startswith(ERROR_PREFIX))):
        return ours
    if any("LockException" in line for line in lines):
        unlock = "make ARGS=--unlock" if os.environ.get("MAKELEVEL") else "igf reproduce --unlock"
        return [f"{ERROR_PREFIX}Another run is using this folder, or one was killed. If none is going, run: {unlock}"]
    if any("Terminating processes on user request" in line for line in lines):
        return ["Stopped. Run the same command to go on from here."]
    return list(filter(None, lines))[-15:]
