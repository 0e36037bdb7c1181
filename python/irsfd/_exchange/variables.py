# SPDX-License-Identifier: GPL-2.0-only
"""The variables of the given files: their listing, and the one that a name in --map means."""

import contextlib
import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from irsfd._exchange import names
from irsfd._exchange.readers import read_contents
from irsfd._exchange.values import Doubt, Entry, Numbers, Refused, Value, explain, refuse_unreadable
from irsfd._shapes import MAX_ENTRIES, Shape
from irsfd.files import Matrix


@dataclass(frozen=True)
class Variable:
    path: Path
    name: str
    value: names.Leaf
    entry: Entry

    @property
    def shape(self) -> Shape:
        return self._get_numbers().shape

    @property
    def matlab(self) -> bool:
        return self._get_numbers().matlab

    @property
    def doubt(self) -> Doubt:
        """Whether it could have been meant as a matrix."""
        return self.value.doubt if isinstance(self.value, Refused) else Doubt.YES

    def check(self) -> None:
        if math.prod(self.shape) > MAX_ENTRIES:
            raise ValueError(
                f"{self.path}: {self.name}, of shape {self.shape}, is too large: "
                f"the limit is {MAX_ENTRIES} entries"
            )

    def load(self) -> Matrix:
        numbers = self._get_numbers()
        try:
            with self.entry.open() as source:
                return numbers.load(source)
        # Each library has errors of its own for a damaged file.
        except Exception as error:
            raise ValueError(f"{self.path}: cannot read {self.name}: {explain(error)}") from None

    def describe(self) -> str:
        """Its line in the listing, which starts with a name that --map takes."""
        name = self.name
        if not name or name != name.strip() or name[-1] == "'" or not name.isprintable():
            name = json.dumps(name)
        if isinstance(self.value, Refused):
            return f"{self.path}:{name}  {self.value.reason}"
        count = math.prod(self.shape)
        remark = "  is too large" if count > MAX_ENTRIES else "" if count else "  is empty"
        return f"{self.path}:{name}  {' x '.join(map(str, self.shape)) or 'scalar'}{remark}"

    def _get_numbers(self) -> Numbers:
        if isinstance(self.value, Refused):
            raise ValueError(f"{self.path}: {self.name} {self.value.reason}")
        return self.value


class Workspace:
    """One file. A variable is looked into only when it is listed or named."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.contents = read_contents(path)
        self._values: dict[str, Value] = {}

    def list_variables(self, roots: Iterable[str] | None = None) -> list[Variable]:
        roots = list(self.contents.entries if roots is None else roots)
        found: dict[str, names.Leaf] = {}
        variables = []
        for root in roots:
            for name in names.add_parts(found, root, self._get_value(root)):
                variables.append(
                    Variable(self.path, name, found[name], self.contents.entries[root])
                )
        return variables

    def find(self, name: str) -> Variable | None:
        """Raise LookupError if the name starts with a variable that has no such part."""
        roots = [
            root
            for root in self.contents.entries
            if name.startswith(root) and name[len(root) : len(root) + 1] in ("", *".{(~")
        ]
        for variable in self.list_variables(roots):
            if variable.name == name:
                return variable
        for variable in self.list_variables() if self.contents.optional else ():
            if variable.name.replace(self.contents.optional, "") == name:
                return variable
        if roots:
            root = max(roots, key=len)
            value = names.select(root, self._get_value(root), name[len(root) :])
            return Variable(self.path, name, value, self.contents.entries[root])
        if len(name) > 1 and name[0] == name[-1] == '"':
            with contextlib.suppress(json.JSONDecodeError):
                return self.find(json.loads(name))
        return None

    def _get_value(self, root: str) -> Value:
        if root not in self._values:
            entry = self.contents.entries[root]
            try:
                with entry.open() as source:
                    self._values[root] = entry.describe(source)
            # Whatever is wrong with one variable must not cost the others.
            except Exception as error:
                self._values[root] = refuse_unreadable(error)
        return self._values[root]


def describe_all(workspaces: list[Workspace], most: int | None = None) -> str:
    lines = [f"  {v.describe()}" for workspace in workspaces for v in workspace.list_variables()]
    if most is not None and len(lines) > most:
        lines[most:] = [f"  and {len(lines) - most} more; give only the files to list them all"]
    return "\n".join(["The variables are:", *lines] if lines else ["There is no variable."])


def find_variable(text: str, workspaces: list[Workspace]) -> Variable:
    """By FILE:NAME, by its name, or by the name of a file that holds no other numbers."""
    # The path as it is listed counts before another file's name or stem.
    readings = (
        [(w, f"{w.path}:") for w in workspaces],
        [(w, f"{name}:") for w in workspaces for name in {w.path.name, w.path.stem}],
        [(w, "") for w in workspaces],
    )
    found: list[Variable] = []
    cause = ""
    for reading in readings:
        for workspace, prefix in reading:
            try:
                if text.startswith(prefix) and (variable := workspace.find(text[len(prefix) :])):
                    found.append(variable)
            except LookupError as error:
                cause = cause or f": {error}"
        if found:
            break
    if not _keep_likely(found):
        files = [w for w in workspaces if text in (str(w.path), w.path.name, w.path.stem)]
        whole = [variable for workspace in files for variable in workspace.list_variables()]
        if not found or len(whole) == 1:
            found = whole
    found = _keep_likely(found) or found[:1]
    if not found:
        raise ValueError(f"there is no variable '{text}'{cause}")
    if len(found) > 1:
        raise ValueError(f"'{text}' could be several variables; write FILE:NAME")
    found[0].check()
    return found[0]


def _keep_likely(variables: list[Variable]) -> list[Variable]:
    return [variable for variable in variables if variable.doubt is not Doubt.NO]
