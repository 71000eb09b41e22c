"""A digest of the code that shapes a job's result. As a parameter, it makes Snakemake rerun what an edit touches.

Starting from a script, follow each name to the function, class or constant of this package that defines it, and from
there on. Comments, docstrings and type annotations are left out, and so are paths, so a folder can be moved.
"""

import ast
import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]
#: These only tell the user what is going on.
_MESSENGERS = ("igf.output.progress", "igf.paper.common.logs")


@cache
def code_digest(script: Path, *names: str) -> str:
    """`names` are definitions that the script loads at run time, such as "igf.studies.seeds.draw"."""
    start = _parse(script)
    waiting = [*names, *(name for statement in start.statements for name in start.names_in(statement))]
    texts = {_written(start.statements)}
    seen = set()
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            text, used = _definition(name)
            texts.add(text)
            waiting += used
    return _digest(text.encode() for text in sorted(texts))


def files_digest(*paths: Path) -> str:
    """Of the contents of these files, and of the files under these folders."""
    files = (file for path in paths for file in ([path] if path.is_file() else sorted(path.rglob("*"))))
    return _digest(file.read_bytes() for file in files if file.is_file())


def _written(node: object) -> str:
    """A syntax tree as text that is the same under every Python, which `ast.unparse` and `ast.dump` are not.

    Later versions add optional fields, and some put empty strings between the parts of an f-string. Both are left out.
    """
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):
        return f"f{_written([part for part in node.values if getattr(part, 'value', None) != ''])}"
    if isinstance(node, ast.AST):
        fields = [f"{name}={_written(value)}" for name, value in ast.iter_fields(node) if value not in (None, [])]
        return f"{type(node).__name__}({','.join(sorted(fields))})"
    return f"[{','.join(map(_written, node))}]" if isinstance(node, list) else ascii(node)


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


@dataclass(frozen=True)
class _Module:
    name: str
    tree: ast.Module

    @cached_property
    def statements(self) -> list[ast.stmt]:
        return [node for node in self.tree.body if not isinstance(node, ast.Import | ast.ImportFrom)]

    @cached_property
    def imports(self) -> dict[str, str]:
        """The full name behind each imported one, whether it is imported at the top or in a function."""
        found: dict[str, str] = {}
        for node in ast.walk(self.tree):
            if isinstance(node, ast.ImportFrom):
                found |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
            elif isinstance(node, ast.Import):
                found |= {alias.asname or alias.name: alias.name for alias in node.names}
        return found

    @cached_property
    def definitions(self) -> dict[str, list[ast.stmt]]:
        """The statements that define each name. Those that define none, and so may change any, are under ""."""
        found = defaultdict(list)
        for statement in self.statements:
            for name in _defined_by(statement) or [""]:
                found[name].append(statement)
        return found

    def names_in(self, node: ast.AST) -> Iterator[str]:
        """The full names that `node` uses. Of an imported module, only the attributes that it asks for."""
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in self.imports:
            imported = self.imports[node.value.id]
            yield f"{imported}.{node.attr}" if _module(imported) else imported
        elif isinstance(node, ast.Name):
            yield self.imports.get(node.id, f"{self.name}.{node.id}")
        else:
            for child in ast.iter_child_nodes(node):
                yield from self.names_in(child)


def _defined_by(statement: ast.stmt) -> list[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        return [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]
    return []


@cache
def _definition(name: str) -> tuple[str, list[str]]:
    """The code behind a full name, and the names that it uses. Another library's name stands for itself."""
    home, _, own = name.rpartition(".")
    if name.startswith(_MESSENGERS):
        return "", []
    if module := _module(name):
        return "", [f"{name}.{defined}" for defined in module.definitions if defined]
    if not (module := _module(home)):
        return name, []
    if own in module.imports:
        return "", [module.imports[own]]
    if own not in module.definitions:  # a local variable
        return "", []
    statements = [*module.definitions[own], *module.definitions.get("", ())]
    return _written(statements), [used for node in statements for used in module.names_in(node)]


@cache
def _module(name: str) -> _Module | None:
    package, *parts = name.split(".")
    if package != "igf" or not parts:
        return None
    path = _PACKAGE.joinpath(*parts).with_suffix(".py")
    # Listing the folder, since a file system that ignores case would take the class Spectrum for spectrum.py.
    return _parse(path, name) if path.parent.is_dir() and path in set(path.parent.iterdir()) else None


def _parse(path: Path, name: str = "script") -> _Module:
    return _Module(name, _WithoutProse().visit(ast.parse(path.read_bytes())))


class _WithoutProse(ast.NodeTransformer):
    """Drops docstrings, annotations, and the imports that only annotations need."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | None:
        return None if getattr(node.test, "id", "") == "TYPE_CHECKING" else self.generic_visit(node)

    def generic_visit(self, node: ast.AST) -> ast.AST:
        for name in {"annotation", "returns"} & set(node._fields):
            setattr(node, name, None)
        return super().generic_visit(node)
