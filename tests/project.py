"""A scratch copy of the project in which to run Snakemake as a user would."""

import io
import os
import re
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from fake_yahoo import closed_port
from igf.core.model import BrownHarding

ROOT = Path(__file__).parent.parent
TINY = {
    "prices": "archive",
    "monte_carlo": {"replications": 4, "batch_size": 2, "p_min": 100, "p_max": 200, "p_step": 50},
    "calibration": {"n_assets": 60, "n_windows": 4},
    "appendices": {"gue_draws": 200, "samples": 3},
    "robustness": {"seeds": 2, "subsets": 2, "window_lengths": [60, 5000]},
    "extensions": {"draws": 2, "detection_draws": 2, "strengths": [0.5, 4]},
}
SYMBOLS = [f"S{i}" for i in range(12)]


def synthetic_prices(n_days=200, n_assets=15, seed=0):
    """Synthetic prices with one strong factor."""
    model = BrownHarding(n_factors=1, factor_variance=1e-4, noise_variance=1e-4)
    returns = model.sample(n_days, n_assets, np.random.default_rng(seed))
    days = pd.bdate_range("2020-01-01", periods=n_days, name="Date")
    return pd.DataFrame(100 * np.exp(returns.cumsum(axis=0)), days, [f"S{i:02d}" for i in range(n_assets)])


def merged(base, changes):
    both = base | changes
    return {k: merged(base[k], v) if isinstance(v, dict) and k in base else v for k, v in both.items()}


class Project:
    def __init__(self, folder, config=TINY):
        self.folder, self.config, self.env = Path(folder), config, dict(os.environ)
        self.env.pop("PYTHONDONTWRITEBYTECODE", None)  # or every job compiles the copy again
        self.folder.mkdir(exist_ok=True)
        shutil.copy(ROOT / "Snakefile", self.folder)
        for name in ("workflow", "scripts", "config", "envs", "results/reference", "figures/reference"):
            if (ROOT / name).exists():
                shutil.copytree(ROOT / name, self.folder / name, ignore=shutil.ignore_patterns("__pycache__"))

    def command(self, *arguments, cores=2, **changes):
        (self.folder / "test.yaml").write_text(yaml.safe_dump(merged(self.config, changes)))
        return [
            sys.executable,
            "-m",
            "snakemake",
            "--configfile",
            "test.yaml",
            f"--cores={cores}",
            *arguments,
        ]

    def run(self, *arguments, succeeds=True, **changes):
        """Run Snakemake and return all that it printed."""
        done = subprocess.run(
            self.command(*arguments, **changes), cwd=self.folder, env=self.env, capture_output=True, text=True
        )
        assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
        return done.stdout + done.stderr

    def planned(self, *arguments, **changes):
        """How many jobs of each rule a run would start."""
        printed = self.run("--dry-run", *arguments, **changes)
        rows = re.findall(r"^(\w+) +(\d+)$", printed, re.MULTILINE)
        return {rule: int(count) for rule, count in rows if rule not in ("total", "all")}

    def table(self, name):
        return pd.read_csv(self.folder / "results" / name)

    def tables(self):
        """Every table that the run wrote, as bytes."""
        results = self.folder / "results"
        paths = [path for path in results.rglob("*.csv") if "reference" not in path.parts]
        return {str(path.relative_to(results)): path.read_bytes() for path in paths}


def behind_fake_yahoo(folder, port):
    config = {"prices": "yahoo", "constituents": "members.csv", "yahoo": {"pause": 0, "backoff": 0, "attempts": 2}}
    project = Project(folder, config | {"snapshot": {"mirror": f"http://127.0.0.1:{closed_port()}"}})
    (folder / "members.csv").write_text("\n".join(["Symbol", *SYMBOLS]))
    search_path = os.pathsep.join([str(ROOT / "tests/redirect"), str(ROOT / "tests")])
    project.env |= {"PYTHONPATH": search_path, "FAKE_YAHOO_PORT": str(port)}
    return project


def follow(page, folder):
    """Do in `folder` what a page of the manual says, in its order.

    A block whose first line is `# NAME` is a file. A `text` block is what the block before it printed, less the lines
    that `…` stands for. The `python` blocks share one session.
    """
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    printed, session = "", {}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S):
        if name := re.match(r"# (\w+\.\w+)\n", block):
            (folder / name[1]).write_text(block, encoding="utf-8")
        elif language == "text":
            assert re.search("(?s:.*)".join(map(re.escape, block.split("…\n"))), printed), printed
        elif language == "python":
            with chdir(folder), redirect_stdout(io.StringIO()) as output:
                exec(block, session)
            printed = output.getvalue()
        else:
            done = subprocess.run(
                ["sh", "-ec", block], cwd=folder, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
            )
            printed = done.stdout.decode()
            assert done.returncode == 0, printed
