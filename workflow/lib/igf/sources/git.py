"""Some files of one commit on GitHub, in a few requests: its folders, and then those files alone.

GitHub limits anonymous downloads of single files, and the repositories are many times larger than what we need.
"""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from igf.errors import DownloadError

HOST = "https://github.com"
#: The seconds in which the server must have sent the folders, which are small.
_TIMEOUT = 20
_SETTINGS = {
    "core.sparseCheckout": "true",
    "core.sparseCheckoutCone": "false",
    "credential.helper": "",  # a repository that has gone would ask for a password
    "http.lowSpeedLimit": "100",
    "http.lowSpeedTime": str(_TIMEOUT),
    "maintenance.auto": "false",
}
#: A git hook sets these, and they would turn our commands on the user's own repository.
_OTHER_REPOSITORY = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")


def check_out(repository: str, commit: str, paths: list[str], folder: Path) -> None:
    """Write these files of the commit into the new `folder`, byte for byte."""
    if not shutil.which("git"):
        raise DownloadError("git is not installed.")
    folder.mkdir(parents=True)
    _git(folder, "init", "--template=")
    _git(folder, "remote", "add", "origin", f"{HOST}/{repository}.git")
    info = folder / ".git/info"
    info.mkdir(exist_ok=True)
    (info / "attributes").write_text("* -text -filter -ident -working-tree-encoding\n")
    patterns = ["/" + re.sub(r"[\\*?\[ ]", r"\\\g<0>", path) for path in paths]
    (info / "sparse-checkout").write_text("\n".join(patterns) + "\n", encoding="utf-8")
    try:
        _git(folder, "fetch", "--depth=1", "--filter=blob:none", "--no-tags", "origin", commit, timeout=_TIMEOUT)
        _git(folder, "read-tree", "-mu", commit)  # which fetches the files, and runs no hook
    except DownloadError as error:
        raise DownloadError(f"git could not fetch {repository}: {error}.") from error


def _git(folder: Path, *words: str, timeout: float | None = None) -> None:
    settings = [word for name, value in _SETTINGS.items() for word in ("-c", f"{name}={value}")]
    environment = {name: value for name, value in os.environ.items() if name not in _OTHER_REPOSITORY}
    environment |= {"GIT_TERMINAL_PROMPT": "0", "GIT_ASKPASS": "true"}
    # Into a file, since git's helper would keep a pipe open after the time is up.
    with tempfile.TemporaryFile("w+", errors="replace") as said:
        try:
            subprocess.run(
                ["git", *settings, *words],
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=said,
                stderr=said,
                timeout=timeout,
                check=True,
            )
        except subprocess.TimeoutExpired:
            raise DownloadError(f"no answer in {timeout:g} s") from None
        except subprocess.CalledProcessError:
            said.seek(0)
            lines = said.read().strip().splitlines() or ["git failed"]
            cause = next((line for line in lines if line.startswith("fatal: ")), lines[-1])
            raise DownloadError(re.sub(r"^fatal: (unable to access '.*?': )?", "", cause).rstrip(".")) from None
