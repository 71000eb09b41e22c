"""What a program can rely on, observed from the outside: one line for each name, flag, key, target and column.

`python tests/surface.py FOLDER` writes these lines, and one file of each stored format, for a release.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import os
import pickle
import shutil
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import igf
from fake_yahoo import FakeYahoo
from igf.cli.main import main
from igf.cli.parser import build_parser
from igf.estimators.registry import METHODS
from project import ROOT, TINY, Project, behind_fake_yahoo, merged, synthetic_prices

PRICES = synthetic_prices(200, 40)
RETURNS = np.log(PRICES).diff().iloc[1:]
SECTORS = pd.Series(list("ABCD") * 10, PRICES.columns, name="Sector").rename_axis("Symbol")
WITH_SECTORS = RETURNS + np.random.default_rng(1).normal(0, 0.01, (199, 8))[:, np.arange(40) // 5] * (
    np.arange(40) < 15
)
FRENCH_FILES = {
    "F-F_Research_Data_5_Factors_2x3_daily_CSV.zip": ["Mkt-RF", "SMB", "HML", "RMW", "CMA"],
    "F-F_Momentum_Factor_daily_CSV.zip": ["Mom"],
}
FACTORS = pd.DataFrame(
    np.random.default_rng(0).normal(0, 0.01, (199, 6)), RETURNS.index, ["Mkt-RF", "SMB", "HML", "RMW", "CMA", "Mom"]
)
FACTORS = FACTORS.assign(**{"Mkt-RF": RETURNS.mean(axis=1)}).round(6)
COMMANDS = [
    "count prices.csv --loadings loadings.csv --factor-returns factor_returns.csv --k-max 1",
    "count prices.csv --method robust-igf",
    "compare prices.csv",
    "rolling prices.csv --window 150",
    "calibrate prices.csv --draws 2",
    "rolling prices.csv --window 150 --method robust-igf",
    "explain prices.csv --loadings loadings.csv --factor-returns factor_returns.csv --covariance covariance.csv",
]


def write_french(folder):
    """The library's layout: prose, a header with no first name, percent, and a footer."""
    folder.mkdir()
    for name, columns in FRENCH_FILES.items():
        body = (100 * FACTORS[columns]).rename_axis(None).to_csv(date_format="%Y%m%d").replace("Mom", "Mom  ")
        with zipfile.ZipFile(folder / name, "w") as archive:
            archive.writestr("data.CSV", f"Synthetic, for a test.\n\n{body}\nThe end, 2020\n")
    return folder


def whole_run(folder):
    """The pipeline with both groups of studies, on synthetic files for all that it reads."""
    files = {"prices": "prices.csv", "second_market": "other.parquet", "constituents": "members.csv"}
    files |= {"plain_close": "prices.csv", "french": "french"}
    files |= {"markets": [{"path": "third.csv", "name": "Third", "returns": True}]}
    project = Project(folder, merged(TINY, {**files, "windows": {"length": 120}, "dates": {"end": "2020-09-15"}}))
    PRICES.to_csv(folder / "prices.csv")
    synthetic_prices(160, 30, seed=1).to_parquet(folder / "other.parquet")
    np.expm1(RETURNS).to_csv(folder / "third.csv")
    SECTORS.to_csv(folder / "members.csv")
    write_french(folder / "french")
    project.run("robustness", "extensions")
    return project


def library():
    for name in [*igf.__all__, "FactorTransformer"]:
        thing = getattr(igf, name)
        yield f"name igf.{name}"
        if inspect.isclass(thing):
            yield from _class(thing)
        else:
            yield from _arguments(name, thing)
    for name, method in METHODS.items():
        yield f"method {name}"
        yield from (f"option {name}({key}={default!r})" for key, default in method.defaults.items())

    with warnings.catch_warnings(action="ignore"), tempfile.TemporaryDirectory() as folder:
        PRICES.to_csv(f"{folder}/prices.csv")
        yield from (f"attribute read_prices.attrs.{key}" for key in igf.read_prices(f"{folder}/prices.csv").attrs)
        for name in METHODS:
            count = igf.count_factors(RETURNS, name)
            yield from (f"attribute count_factors({name}).options.{key}" for key in count.options)
        yield from _class(type(count.spectrum))
        yield from _class(type(count.verdicts[0]))
        yield from _result("count_factors", count)
        yield from _result("calibrate_tau", igf.calibrate_tau(RETURNS, n_draws=2))
        yield from _result("FactorTransformer", igf.FactorTransformer().fit(RETURNS))
        yield from _columns("compare", igf.compare(RETURNS).reset_index())
        yield from _columns("rolling", igf.rolling(RETURNS, window=150).reset_index())
        yield from _columns("rolling(robust-igf)", igf.rolling(RETURNS, "robust-igf", window=150).reset_index())
        yield from _class(type(igf.count_factors(RETURNS, "robust-igf").factors))
        yield from _result("explain", explanation := igf.explain(RETURNS))
        yield from (f"attribute explain().variance_shares.{key}" for key in explanation.variance_shares)
        yield from (f"attribute explain().options.{key}" for key in explanation.options)
        yield from _result("FactorCovariance", igf.FactorCovariance().fit(RETURNS))


def _class(kind):
    yield f"pickle {kind.__module__}.{kind.__qualname__}"
    yield from (f"base {kind.__name__}({base.__name__})" for base in kind.__mro__ if issubclass(base, Exception))
    if issubclass(kind, Exception):
        return
    yield from _arguments(kind.__name__, kind)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    yield from (f"attribute {kind.__name__}.{field.name}" for field in fields)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("igf")]
    for name in {name for base in ours for name in vars(base) if not name.startswith("_")}:
        yield f"attribute {kind.__name__}.{name}"
        if inspect.isfunction(member := getattr(kind, name)):
            yield from _arguments(f"{kind.__name__}.{name}", member)


def _arguments(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        position = f" at {place}" if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        yield f"argument {name}({parameter.name}{default}){position}"


def _result(name, result):
    for attribute in dir(result):
        if not attribute.startswith("_") and (attribute.endswith("_") or not hasattr(result, "get_params")):
            yield f"attribute {name}().{attribute}"
            if isinstance(value := getattr(result, attribute), pd.DataFrame):
                yield from _columns(f"{name}().{attribute}", value.reset_index())


def _columns(name, table):
    return (f"column {name}: {column}" for column in table.columns)


def command_line():
    (commands,) = (action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    yield from (f"flag igf {flag}" for action in build_parser()._actions for flag in action.option_strings)
    for name, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"flag igf {name} {flag}"
                yield from (f"flag igf {name} {flag} {choice}" for choice in action.choices or ())

    for command in COMMANDS:
        printed = io.StringIO()
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            PRICES.to_csv("prices.csv")
            with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
                assert main([*command.split(), "--json", "--output", "table.csv"]) == 0
            yield from _keys(f"json igf {command}:", json.loads(printed.getvalue()))
            for path in set(os.listdir()) - {"prices.csv"}:
                yield from _columns(f"igf {command}, {path}", pd.read_csv(path))


def _keys(prefix, content):
    for item in content if isinstance(content, list) else ():
        yield from _keys(prefix, item)
    for key, value in content.items() if isinstance(content, dict) else ():
        yield f"{prefix} {key}"
        yield from _keys(f"{prefix} {key}", value)


def config(schema=None, prefix="config "):
    schema = schema or yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_bytes())
    for key, part in schema["properties"].items():
        if "properties" in part:
            yield from config(part, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key} = {part['default']}"
            yield from (f"{prefix}{key} takes {choice}" for choice in part.get("enum", ()))


def pipeline(project):
    """`project` holds a `whole_run`."""
    yield from (f"target {line.split()[0]}" for line in project.run("--list-rules").splitlines() if _is_rule(line))
    for path in [*project.folder.glob("results/**/*"), *project.folder.glob("figures/*")]:
        name = path.relative_to(project.folder)
        if path.is_file() and not {"reference", "logs"} & set(name.parts):
            yield f"file {name}"
            if path.suffix == ".csv":
                yield from _columns(name, pd.read_csv(path))
            elif path.suffix == ".json" and path.name != "explanatory.json":  # its keys are dates and symbols
                yield from _keys(f"json {name}:", json.loads(path.read_bytes()))
    yield from (f"claim {claim}" for claim in project.table("claims.csv")["id"])


def _is_rule(line):
    return line.partition(" (")[0].isidentifier()


def store_files(folder, scratch):
    """A short run on the fake Yahoo's synthetic prices leaves one file of each stored format."""
    with FakeYahoo() as server:
        server.faults = {"S11": "delisted"}
        project = behind_fake_yahoo(scratch, server.server_port)
        project.run("empirical_spectra", dates={"start": "2022-11-01"}, windows={"length": 30, "step": 10})
    for name in ("cache/yahoo", "data", "empirical"):
        shutil.copytree(scratch / "results" / name, folder / "results" / name)
    shutil.copy(scratch / "test.yaml", folder / "run.yaml")
    for name in ("config.yaml", "quick.yaml"):
        shutil.copy(ROOT / "config" / name, folder)
    shutil.copy(scratch / "members.csv", folder)


def store_results(folder):
    """Pickled results, and the file of loadings that `--like` reads, all of a small synthetic market with sectors."""
    folder.mkdir()
    found = igf.explain(WITH_SECTORS)
    results = {"explanation": found, "transformer": igf.FactorTransformer("robust-igf").fit(WITH_SECTORS)}
    for name, result in results.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(result))
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
        WITH_SECTORS.to_csv(path := f"{scratch}/returns.csv")
        assert main(["explain", path, "--returns", "--loadings", str(folder / "loadings.csv")]) == 0


if __name__ == "__main__":
    release = Path(sys.argv[1]).resolve()
    release.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as temporary:
        lines = {*library(), *command_line(), *config(), *pipeline(whole_run(Path(temporary, "whole")))}
        (release / "surface.txt").write_text("\n".join(sorted(lines)) + "\n", encoding="utf-8")
        store_files(release, Path(temporary, "stored"))
    store_results(release / "explained")
