"""The one list of our studies. The Snakefile imports this, so it imports none of them."""

import ast
from dataclasses import dataclass
from pathlib import Path
from typing import Any

#: The studies of each target, by the name of their module.
GROUPS = {
    "robustness": ["ablation", "k_max", "seeds", "universe", "survivorship", "readings"],
    "extensions": ["stress", "detection", "markets", "factors", "risk", "forecast", "hidden", "stability"],
}
#: The settings that only a group's studies read.
OWN_SETTINGS = {
    "robustness": {"robustness", "plain_close"},
    "extensions": {"extensions", "french", "second_market", "markets"},
}
#: The setting that gives the number of a study's draws, where it has any.
_DRAWS = {
    "ablation": ("monte_carlo", "replications"),
    "seeds": ("robustness", "seeds"),
    "universe": ("robustness", "subsets"),
    "stress": ("extensions", "draws"),
    "hidden": ("extensions", "draws"),
    "detection": ("extensions", "detection_draws"),
}


@dataclass(frozen=True)
class Listed:
    group: str
    name: str

    @property
    def path(self) -> str:
        """The place of its table and notes under results/."""
        return f"{self.group}/{self.name}"

    @property
    def stem(self) -> str:
        """The name of its figure."""
        return f"{self.group}_{self.name}"

    @property
    def caption(self) -> str:
        """Its docstring: a title, an empty line, and a paragraph."""
        return ast.get_docstring(ast.parse(Path(__file__).with_name(f"{self.name}.py").read_bytes())) or self.name


STUDIES = {name: Listed(group, name) for group, names in GROUPS.items() for name in names}


def too_few_draws(settings: dict[str, Any], defaults: dict[str, Any]) -> dict[str, str]:
    """By study, why its findings are not to be quoted. They are worded for the default draws, and bear half of them."""
    return {
        name: f"With {section}.{key} = {draws}, the draws are too few to quote a finding. That takes {least}."
        for name, (section, key) in _DRAWS.items()
        if (draws := settings[section][key]) < (least := defaults[section][key] // 2)
    }
