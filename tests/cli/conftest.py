import json

import pytest

from igf.cli.main import main


@pytest.fixture
def answer(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def answer(words):
        """The JSON of a command, or its error."""
        status = main([*(word.replace("\u00a0", " ") for word in words.split(" ") if word), "--json"])
        printed = capsys.readouterr()
        return printed.err.splitlines()[-1] if status else json.loads(printed.out)

    return answer
