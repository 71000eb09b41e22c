"""Modules that have moved since a release. A pickle names a class by its module, so the old names still import."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

NEW_HOMES = {
    "igf.model": "igf.synthetic.model",
    "igf.spectrum": "igf.spectral.spectrum",
    "igf.api.portfolio": "igf.api.skfolio_adapter",
    "igf.explaining.book": "igf.risk.book",
    "igf.estimators.robust.fit": "igf.estimators.factor_model",
    "igf.estimators.robust.sorting": "igf.estimators.factor_model",
}


class _Forwarder:
    """A finder and loader, in importlib's terms. The new home is imported only when the old name is."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in NEW_HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """The default will do."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(getattr, import_module(NEW_HOMES[module.__name__]))


def forward_old_names() -> None:
    sys.meta_path.append(_Forwarder())
