import os
import subprocess
import sys

import pytest
import yaml

from project import ROOT, Project


@pytest.mark.skipif(not os.environ.get("IGF_TEST_SLURM"), reason="needs root and Slurm; run make test-slurm")
def test_the_cluster_gives_the_same_tables_as_a_local_run_from_paths_with_spaces(tmp_path):
    quick = yaml.safe_load((ROOT / "config/quick.yaml").read_bytes())
    local, cluster = Project(tmp_path / "local", quick), Project(tmp_path / "the cluster", quick)
    local.run()
    (cluster.folder / ".venv").symlink_to(sys.prefix)
    arguments = cluster.command("--profile", "workflow/profiles/slurm")[1:]
    command = [ROOT / "tests/with_slurm.sh", cluster.folder / ".venv/bin/python", *arguments]
    done = subprocess.run(command, cwd=cluster.folder, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("submitted with SLURM jobid") > 20
    assert len(local.tables()) > 10 and cluster.tables() == local.tables()
