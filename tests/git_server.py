"""Local git repositories that stand in for GitHub."""

import subprocess


def in_place_of_github(address):
    """The environment in which git goes to `address`, a URL, whenever it is sent to GitHub."""
    return {
        "GIT_CONFIG_COUNT": "1",
        "GIT_CONFIG_KEY_0": f"url.{address}/.insteadOf",
        "GIT_CONFIG_VALUE_0": "https://github.com/",
        "no_proxy": "127.0.0.1",
    }


def publish(folder, files):
    """Commit `files`, bytes by path, in a new repository that serves partial fetches. Returns the commit."""

    def git(*words):
        identity = ["-c", "user.name=igf", "-c", "user.email=igf@example.org", "-c", "core.autocrlf=false"]
        return subprocess.check_output(["git", *identity, *words], cwd=folder, text=True).strip()

    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
    git("init", "--quiet", "--template=")
    git("config", "uploadpack.allowFilter", "true")
    git("add", "--all", "--force")
    git("commit", "--quiet", "--no-gpg-sign", "--message=Files")
    return git("rev-parse", "HEAD")
