"""Checking the config before any job starts."""

import copy
import datetime as dt
import difflib
import json
import math
import shlex
from pathlib import Path
from typing import Any

import yaml

from igf.errors import OptionError

Settings = dict[str, Any]

#: The paper's period, used for Yahoo and the snapshot when the config gives no dates.
PAPER_DATES = {"start": "2005-01-01", "end": "2022-12-31"}
SNAPSHOT_DATES = {"start": "2000-01-01", "end": "2024-03-08"}
#: The settings at which the paper states its results.
PAPER: Settings = {
    "model": {
        "n_factors": 4,
        "loading_mean": 1,
        "loading_variance": 0.08,
        "factor_variance": 0.000158,
        "noise_variance": 0.0045,
    },
    "monte_carlo": {"p_min": 200, "p_max": 800, "n": 400, "q": 0.5},
    "igf": {"tau": 0.3, "k_max": 15, "aspect_ratio": "q"},
    "windows": {"length": 834, "step": 20},
    "calibration": {"n_assets": 417, "n_windows": 185, "tau_grid": [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]},
    "cleaning": {"max_missing": 0.05},
}
#: The word that `igf.tau` takes instead of a number.
CALIBRATED = "calibrated"
#: The calibration's sizes, and the word that they take instead of a number.
SIZES, DATA = ("n_assets", "n_windows"), "data"
#: The word that `markets` takes for French's regional portfolios.
REGIONS = "regions"
_MARKET_STUDIES = ("markets", "risk", "forecast", "stability")
_WORDS = {"true": True, "false": False, "null": None, "none": None}
#: The keys that take a path, and the words they take instead.
PATH_KEYS = {
    "prices": ("auto", "yahoo", "snapshot", "archive"),
    "constituents": ("download",),
    "plain_close": ("auto",),
    "french": ("download",),
    "second_market": ("none", "snapshot"),
}


def resolve(config: Settings, schema_path: Path) -> Settings:
    """The config with defaults filled in and types restored. Raises an `OptionError` of one line."""
    # Most jobs of the pipeline import this module, and check no settings.
    from jsonschema import Draft202012Validator
    from jsonschema.exceptions import best_match

    schema = yaml.safe_load(schema_path.read_bytes())
    settings = _complete(config, schema, "")
    if error := best_match(Draft202012Validator(schema).iter_errors(settings)):
        raise OptionError(f"config: {'.'.join(map(str, error.absolute_path))}: {error.message}.")
    if problem := next(iter(_conflicts(settings)), None):
        raise OptionError(f"config: {problem}.")
    for key in PATH_KEYS:
        if path := local_path(settings, key):
            settings[key] = path
    settings["calibration"] |= {key: None for key in open_sizes(settings) if key not in config.get("calibration", ())}
    for market in settings["markets"]:
        market |= {"path": str(Path(market["path"]).expanduser()), "name": market["name"] or Path(market["path"]).name}
    return settings


def local_path(settings: Settings, key: str) -> str | None:
    """The path given for `key`; None if it holds one of its words."""
    return None if settings[key] in PATH_KEYS[key] else str(Path(settings[key]).expanduser())


def check_source(settings: Settings) -> None:
    """Refuse what the snapshot would answer with other assets or dates than were asked for."""
    if settings["prices"] == "auto" and local_path(settings, "constituents"):
        raise OptionError(
            "config: prices=auto has a fixed list of symbols. To download those of constituents, add prices=yahoo. "
            "To take only their sectors, add prices=snapshot."
        )
    period = yahoo_dates(settings["dates"])
    is_covered = SNAPSHOT_DATES["start"] <= period["start"] and period["end"] <= SNAPSHOT_DATES["end"]
    if settings["prices"] in ("auto", "snapshot") and not is_covered:
        raise OptionError(
            f"config: the snapshot runs from {SNAPSHOT_DATES['start']} to {SNAPSHOT_DATES['end']}. For other dates, "
            "use prices=yahoo or prices=PATH."
        )


def open_sizes(settings: Settings) -> tuple[str, ...]:
    """The sizes that, unless set, stay None until the prices show whether they are the paper's market."""
    has_own_files = local_path(settings, "prices") or local_path(settings, "constituents")
    return SIZES if has_own_files or yahoo_dates(settings["dates"]) != PAPER_DATES else ()


def other_markets(settings: Settings) -> dict[str, Settings]:
    """The markets after the run's own, by the word that their files go under. `pinned` stands in for a `path`."""
    path = local_path(settings, "second_market")
    name = "FTSE 100" if settings["second_market"] == "snapshot" else Path(settings["second_market"]).name
    second = {"path": path, "name": name, "returns": False, "max_missing": None, "studies": _MARKET_STUDIES}
    markets = {"second": second | {"pinned": None if path else settings["second_market"]}}
    for number, market in enumerate(settings["markets"], 3):
        is_pinned = market["path"] == REGIONS and not Path(REGIONS).exists()
        markets[str(number)] = market | {"path": None, "pinned": REGIONS, "returns": True} if is_pinned else market
    return markets


def p_grid(monte_carlo: Settings) -> list[int]:
    return list(range(monte_carlo["p_min"], monte_carlo["p_max"] + 1, monte_carlo["p_step"]))


def yahoo_dates(dates: Settings) -> Settings:
    return {key: dates[key] or default for key, default in PAPER_DATES.items()}


def _complete(value: Any, schema: Settings, where: str) -> Any:
    """Fill in defaults, refuse unknown keys, and undo --config turning nested values into text."""
    if "path" in schema.get("properties", ()) and isinstance(value, str):
        value = {"path": value}
    if "properties" in schema and isinstance(value, dict):
        known = schema["properties"]
        for key in value:
            if key not in known:
                raise OptionError(
                    f"config: unknown key {where}{key}; {_suggestion(str(key), value[key], known, where)}"
                )
        return {
            key: _complete(value.get(key, copy.deepcopy(part.get("default", {}))), part, f"{where}{key}.")
            for key, part in known.items()
        }
    if where in ("estimators.", "figures.methods.") and "items" in schema and isinstance(value, str):
        value = [value]
    if where == "market_name." and isinstance(value, int | float):  # such as 225
        return str(value)
    if "items" in schema and isinstance(value, list):
        return [_complete(item, schema["items"], where) for item in value]
    if isinstance(value, dt.date):
        return value.isoformat()
    kinds = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    if isinstance(value, str) and value.lower() in _WORDS and {"boolean", "null"} & set(kinds):
        return _WORDS[value.lower()]
    if {"integer", "number"} & set(kinds) and isinstance(value, str | float):
        try:
            number = float(value)
        except ValueError:
            return value
        if not math.isfinite(number):
            return str(value)
        return int(number) if "integer" in kinds and number.is_integer() else number
    return value


def _suggestion(key: str, value: Any, known: Settings, where: str) -> str:
    """The key that was meant, and its spelling for --config, which takes no dots."""
    homes = [f"{where}{name}.{key}" for name, part in known.items() if key in part.get("properties", ())]
    close = homes or [f"{where}{name}" for name in difflib.get_close_matches(key, known, 1)]
    if not close:
        return f"the keys here are {', '.join(known)}."
    section, _, inner = close[0].partition(".")
    if not inner or section == "markets":
        return f"did you mean {close[0]}?"
    word = shlex.quote(f"{section}={{{inner}: {json.dumps(value, default=str)}}}")
    return f"did you mean {close[0]}? On the command line, write --config {word}"


def _conflicts(settings: Settings) -> list[str]:
    """What the schema cannot see: values that are impossible together, and files that are not there."""
    monte_carlo = settings["monte_carlo"]
    n_factors = settings["model"]["n_factors"]
    dates = settings["dates"]
    sizes = monte_carlo["p_min"], monte_carlo["n"], settings["calibration"]["n_assets"]
    smallest = min(size for size in sizes if not isinstance(size, str))
    problems = [
        f"calibration.{key}: {size!r} is not of type 'integer'; give a whole number, or the word {DATA}"
        for key in SIZES
        if isinstance(size := settings["calibration"][key], str) and size != DATA
    ]
    if monte_carlo["p_min"] > monte_carlo["p_max"]:
        problems.append(f"monte_carlo.p_min ({monte_carlo['p_min']}) is above p_max ({monte_carlo['p_max']})")
    if monte_carlo["p_min"] / monte_carlo["q"] < 24:
        problems.append("monte_carlo.p_min / q gives under 24 observations; raise p_min or lower q")
    if n_factors > monte_carlo["eigenvectors"]:
        problems.append(f"model.n_factors ({n_factors}) is above monte_carlo.eigenvectors; raise that too")
    if n_factors >= smallest:
        problems.append(f"model.n_factors ({n_factors}) must be under the smallest simulated size ({smallest})")
    if isinstance(tau := settings["igf"]["tau"], str) and tau != CALIBRATED:
        problems.append(f"igf.tau: {tau!r} is not of type 'number'; give one from 0 to 1, or the word {CALIBRATED}")
    for key, text in dates.items():
        try:
            dt.date.fromisoformat(text or PAPER_DATES[key])
        except ValueError:
            problems.append(f"dates.{key}: {text!r} is not a date; write it as YYYY-MM-DD")
    period = dates if local_path(settings, "prices") else yahoo_dates(dates)
    if period["start"] and period["end"] and period["start"] >= period["end"]:
        problems.append(f"dates.start ({period['start']}) is not before dates.end ({period['end']})")
    for key, words in PATH_KEYS.items():
        if (path := local_path(settings, key)) and not Path(path).exists():
            problems.append(f"{key}: there is no file {path!r}; give an existing path, or one of {', '.join(words)}")
    for path in (market["path"] for market in settings["markets"]):
        if path != REGIONS and not Path(path).expanduser().exists():
            problems.append(f"markets: there is no file {path!r}; give an existing path, or the word {REGIONS}")
    if len({market["name"] or Path(market["path"]).name for market in settings["markets"]}) < len(settings["markets"]):
        problems.append("markets: two have the same name; give each a name of its own")
    mirror = settings["snapshot"]["mirror"]
    if mirror and not (mirror.startswith(("http://", "https://")) or Path(mirror).expanduser().is_dir()):
        problems.append(f"snapshot.mirror: {mirror!r} is neither a folder nor an address that starts with http")
    return problems
