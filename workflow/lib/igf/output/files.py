"""Writing files so that a failure never leaves half of one, or some of a command's. Libraries replace one at a time."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, cast

StrPath = str | os.PathLike[str]


#: Inside `together`, the files that wait for their names.
_waiting: ContextVar[list[tuple[Path, Path]] | None] = ContextVar("waiting", default=None)


@contextmanager
def together() -> Iterator[None]:
    """The files that are written inside take their names at the end: all of them, or none if the block fails."""
    waiting: list[tuple[Path, Path]] = []
    token = _waiting.set(waiting)
    try:
        yield
        for temporary, target in waiting:
            temporary.replace(target)
    finally:
        _waiting.reset(token)
        for temporary, _ in waiting:
            temporary.unlink(missing_ok=True)


@contextmanager
def replacing(path: StrPath) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and rename it to `path` if the block succeeds.

    A link is followed, and a file that is replaced keeps its permissions.
    """
    if Path(path).is_char_device() or Path(path).is_fifo():  # such as /dev/null, which must not be replaced
        yield Path(path)
        return
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    temporary = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with together() if _waiting.get() is None else nullcontext():
            cast(list[tuple[Path, Path]], _waiting.get()).append((temporary, target))
            if target.exists():  # before it is written, so that it is never more open than the file
                temporary.touch(mode=0o600)
            yield temporary
            if target.exists():
                shutil.copymode(target, temporary)
                with suppress(PermissionError):  # we may not be in its group
                    os.chown(temporary, -1, target.stat().st_gid)
    except OSError as error:
        error.filename = str(path)  # the user never chose the temporary name
        raise


def name_of(path: StrPath) -> str:
    """Without its folders, which are the user's own business. A folder given as "." has its name too."""
    return Path(path).resolve().name


def write_bytes(path: StrPath, content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def write_text(path: StrPath, text: str) -> None:
    write_bytes(path, text.encode())


def write_json(path: StrPath, content: Any) -> None:
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def read_json(path: StrPath) -> Any:
    return json.loads(Path(path).read_bytes())


def sha256(path: StrPath) -> str:
    """Hash a file, or the names and contents of the files in a folder."""
    if Path(path).is_dir():
        parts = (f"{file.name} {sha256(file)}" for file in sorted(Path(path).iterdir()) if file.is_file())
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
