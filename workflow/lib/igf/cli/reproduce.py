"""`igf reproduce`: the packaged workflow, run in the current folder."""

import os
import subprocess
import sys
from pathlib import Path

from igf.replication.run.quiet import run_quietly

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
    command = [*before, "--snakefile", str(root / "Snakefile"), "--cores", cores, "--rerun-incomplete", *words]
    command = [sys.executable, "-m", "snakemake", *command]
    if _TALKATIVE & {word.split("=")[0] for word in words}:
        return subprocess.call(command)
    return run_quietly(command, "make ARGS=--unlock" if os.environ.get("MAKELEVEL") else "igf reproduce --unlock")
