"""The snapshot by a partial git fetch, from local repositories."""

import hashlib
import socket

import pytest

from git_server import in_place_of_github, publish
from igf.errors import DownloadError
from igf.paper.data import acquire
from igf.sources import git
from igf.sources.snapshot import Pinned, obtain

WANTED = {f"prices/S{k}.csv": f"Date,Close\r\n2020-01-02,{k}\r\n".encode() for k in range(40)}
WANTED["odd [name] *.csv"] = b"Date,Close\n"
OTHERS = {"prices/large.csv": bytes(range(256)) * 4000, ".gitattributes": b"odd* text eol=crlf\n"}
AUTO = {"prices": "auto", "snapshot": {"mirror": None}}


def send_github_to(address, monkeypatch):
    for name, value in in_place_of_github(address).items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def files(tmp_path, monkeypatch):
    commit = publish(tmp_path / "host/owner/name.git", WANTED | OTHERS)
    send_github_to((tmp_path / "host").as_uri(), monkeypatch)
    pinned = [Pinned(path, f"owner/name/{commit}/{path}", hashlib.sha256(WANTED[path]).hexdigest()) for path in WANTED]
    monkeypatch.setattr(acquire, "sp500_files", lambda: pinned)
    return pinned


def test_auto_takes_the_files_byte_for_byte_and_asks_only_once(files, tmp_path, monkeypatch):
    assert acquire.acquire(AUTO, tmp_path)["kind"] == "snapshot"
    assert {file.symbol: file.path(tmp_path).read_bytes() for file in files} == WANTED
    monkeypatch.setenv("PATH", "")
    assert acquire.acquire(AUTO, tmp_path)["kind"] == "snapshot"


def test_a_few_packs_bring_the_wanted_files_and_no_other(files, tmp_path):
    commit = files[0].address.split("/")[2]
    git.check_out("owner/name", commit, list(WANTED), tmp_path / "clone")
    packs = list((tmp_path / "clone/.git/objects/pack").glob("*.pack"))
    assert len(packs) <= 3  # the folders, .gitattributes, and all the files
    assert not (tmp_path / "clone/prices/large.csv").exists()
    n_objects = sum(int.from_bytes(pack.read_bytes()[8:12]) for pack in packs)
    assert n_objects <= len(WANTED) + 4  # the commit, two folders and .gitattributes


def test_a_file_with_another_hash_is_not_kept(files, tmp_path):
    changed = Pinned("S0", files[0].address, "0" * 64)
    with pytest.raises(DownloadError, match="pinned SHA-256"):
        obtain([changed], None, tmp_path)
    assert not changed.path(tmp_path).exists()


@pytest.mark.parametrize("status", [401, 403, 429, 503])
def test_a_refusal_leads_to_the_archive(status, files, file_server, tmp_path, monkeypatch):
    file_server.faults["refs?service=git-upload-pack"] = status
    send_github_to(file_server.url, monkeypatch)
    manifest = acquire.acquire(AUTO, tmp_path)
    assert manifest["kind"] == "archive" and "git could not fetch owner/name" in manifest["no_snapshot"]
    assert 1 <= len(file_server.asked) <= 3


def test_a_server_that_never_answers_leads_to_the_archive(files, file_server, tmp_path, monkeypatch):
    monkeypatch.setattr(git, "_TIMEOUT", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        send_github_to(f"http://127.0.0.1:{silent.getsockname()[1]}", monkeypatch)
        assert "no answer in 0.5 s" in acquire.acquire(AUTO, tmp_path)["no_snapshot"]


def test_without_git_auto_takes_the_archive_and_the_snapshot_needs_a_mirror(files, file_server, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert acquire.acquire(AUTO, tmp_path)["no_snapshot"] == "git is not installed."
    with pytest.raises(DownloadError, match=r"git is not installed.*snapshot\.mirror"):
        acquire.acquire(AUTO | {"prices": "snapshot"}, tmp_path)

    for file in files:
        (file_server.folder / file.address).parent.mkdir(parents=True, exist_ok=True)
        (file_server.folder / file.address).write_bytes(WANTED[file.symbol])
    settings = {"prices": "snapshot", "snapshot": {"mirror": str(file_server.folder)}}
    assert acquire.acquire(settings, tmp_path)["kind"] == "snapshot"
