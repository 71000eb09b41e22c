"""`igf reproduce`: the packaged workflow, run in the current folder."""

import subprocess
import sys
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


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
    if not {"-n", "--dry-run", "--dryrun"} & set(words):
        before += ["--quiet", "rules"]
    command = [*before, "--snakefile", str(root / "Snakefile"), "--cores", cores, "--rerun-incomplete", *words]
    return subprocess.call([sys.executable, "-m", "snakemake", *command])
