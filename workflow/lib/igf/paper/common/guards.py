"""What is checked before the first job starts, so that no result is lost or mixed with another market's."""

from collections.abc import Iterable
from pathlib import Path

from igf.errors import OptionError, some
from igf.output.files import read_json, sha256
from igf.paper.common.logs import recorded_hashes

_MANIFEST = Path("results/data/manifest.json")
_PROVENANCE = Path("results/provenance.json")


def refuse_to_replace(jobs: Iterable[tuple[str, list[str]]]) -> None:
    """`jobs` are the log and the outputs of each job that is about to run. Snakemake first deletes those outputs."""
    foreign = [path for log, outputs in jobs for path in outputs if Path(path).exists() and not _is_ours(path, log)]
    if foreign:
        raise OptionError(
            f"This run would replace {some(sorted(foreign))}, which igf did not write, or which changed since. "
            "Move that away, or run in another folder."
        )


def _is_ours(path: str, log: str) -> bool:
    """A job's log has the hash of each file that it wrote. That of a killed job, or of an earlier release, has none."""
    if not Path(log).exists():  # as in results that were passed on without their logs
        return _has_finished_run()
    hashes = recorded_hashes(log)
    return not hashes or hashes.get(path) == sha256(path)


def _has_finished_run() -> bool:
    return {"format_version", "data_sha256", "settings"} <= _record(_PROVENANCE).keys()


def refuse_to_mix() -> None:
    """For a run that was not given `prices`, and so is about the paper's panel."""
    manifest = _record(_MANIFEST)
    if manifest.get("kind") in ("file", "yahoo"):
        same = "--config prices=yahoo" if manifest["kind"] == "yahoo" else "the config file or --config of that run"
        raise OptionError(
            f"The results here are of {manifest['name']}, and this command would mix the paper's panel into them. "
            f"Add {same}. To replace them, give --config prices=auto and no target."
        )


def _record(path: Path) -> dict:
    """Empty unless the file is a JSON object."""
    try:
        record = read_json(path)
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) else {}
