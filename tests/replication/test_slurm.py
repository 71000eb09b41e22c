import os
import subprocess

import pytest
import yaml

from project import ROOT, Project


@pytest.mark.skipif(not os.environ.get("IGF_TEST_SLURM"), reason="needs root and Slurm; run make test-slurm")
def test_the_cluster_gives_the_same_tables_as_a_local_run(tmp_path):
    quick = yaml.safe_load((ROOT / "config/quick.yaml").read_bytes())
    local, cluster = Project(tmp_path / "local", quick), Project(tmp_path / "cluster", quick)
    local.run()
    command = [ROOT / "tests/with_slurm.sh", *cluster.command("--profile", "workflow/profiles/slurm")]
    done = subprocess.run(command, cwd=cluster.folder, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("submitted with SLURM jobid") > 20
    assert len(local.tables()) > 10 and cluster.tables() == local.tables()
