import os
import socket
from collections import defaultdict
from itertools import count
from pathlib import Path

# Test workers run side by side, and BLAS threads would only fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import pytest
from hypothesis import settings

from fake_yahoo import FakeYahoo, closed_port
from file_server import FileServer
from git_server import in_place_of_github

# No test reaches GitHub, whatever it runs.
os.environ.update(in_place_of_github(f"http://127.0.0.1:{closed_port()}"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

#: A quick run takes one case in this many of a sweep, starting with the first.
SWEEP_STEP = 5


def pytest_collection_modifyitems(config, items):
    """Without IGF_TEST_SLOW, leave out the tests that are marked slow, and most cases of each sweep."""
    if os.environ.get("IGF_TEST_SLOW"):
        return
    cases, kept, left_out = defaultdict(count), [], []
    for item in items:
        is_spare = item.get_closest_marker("sweep") and next(cases[item.function]) % SWEEP_STEP
        (left_out if is_spare or item.get_closest_marker("slow") else kept).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


def pytest_terminal_summary(terminalreporter):
    if not os.environ.get("IGF_TEST_SLOW"):
        terminalreporter.write_line("The slow tests, and most cases of each sweep, run only with IGF_TEST_SLOW=1.")


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("IGF_TEST_DATA")
    if not folder:
        pytest.skip("real prices may not be redistributed; set IGF_TEST_DATA to a folder that holds them")
    return Path(folder).resolve()


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def serving(server):
    with server:
        try:
            socket.create_connection(server.server_address).close()
        except OSError:
            pytest.skip("loopback is down; in a new network namespace, run `ip link set lo up` first")
        else:
            yield server
        finally:
            server.shutdown()  # on a skip too, or its thread would spin on the closed socket


@pytest.fixture
def yahoo_server():
    yield from serving(FakeYahoo())


@pytest.fixture
def file_server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (tmp_path / "served").mkdir()
    yield from serving(FileServer(tmp_path / "served"))
