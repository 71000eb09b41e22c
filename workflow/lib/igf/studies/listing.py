"""The one list of our studies. The Snakefile imports this, so it imports none of them."""

import ast
from dataclasses import dataclass
from pathlib import Path

#: The studies of each target, by the name of their module or folder.
GROUPS = {
    "robustness": ["ablation", "k_max", "seeds", "universe", "survivorship", "readings"],
    "extensions": ["stress", "detection", "markets", "factors", "risk", "forecast", "hidden", "stability"],
}
#: The settings that only a group's studies read.
OWN_SETTINGS = {
    "robustness": {"robustness", "plain_close"},
    "extensions": {"extensions", "french", "second_market", "markets"},
}
_FOLDER = Path(__file__).parent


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
    def drawing(self) -> str:
        """The module that has its `draw`."""
        return f"igf.studies.{self.name}.figure" if self._is_folder else f"igf.studies.{self.name}"

    @property
    def caption(self) -> str:
        """Its docstring: a title, an empty line, and a paragraph."""
        source = _FOLDER / self.name / "__init__.py" if self._is_folder else _FOLDER / f"{self.name}.py"
        return ast.get_docstring(ast.parse(source.read_bytes())) or self.name

    @property
    def _is_folder(self) -> bool:
        return (_FOLDER / self.name).is_dir()


STUDIES = {name: Listed(group, name) for group, names in GROUPS.items() for name in names}
