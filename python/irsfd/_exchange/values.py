# SPDX-License-Identifier: GPL-2.0-only
"""What a file holds, in the same terms for every format. Numbers are read only on demand."""

import enum
import math
import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from irsfd._shapes import Shape
from irsfd.files import Matrix

MAX_PARTS = 1 << 22  # The cells and fields of one variable, at all depths
_COMPLEX_FIELDS = (("real", "imag"), ("r", "i"), ("re", "im"))


class Doubt(enum.Enum):
    """Whether something that is refused could have been meant as a matrix."""

    NO = enum.auto()  # Text, a function or a struct
    MAYBE = enum.auto()  # An object, which may wrap numbers
    YES = enum.auto()  # Numbers that are out of reach


@dataclass(frozen=True, slots=True)
class Numbers:
    shape: Shape  # As its writer saw it
    read: Callable[[Any], Any]  # Takes what its entry's open() gives
    matlab: bool = True  # Whether frames come last

    def load(self, source: Any) -> Matrix:
        return to_complex(self.read(source)).reshape(self.shape)


@dataclass(frozen=True, slots=True)
class Refused:
    reason: str  # Follows the name in a sentence
    doubt: Doubt = Doubt.YES


@dataclass(frozen=True, slots=True)
class Struct:
    fields: dict[str, "Value"]


@dataclass(frozen=True, slots=True)
class Cells:
    """A cell array, or with round brackets a struct array."""

    shape: Shape
    items: list["Value"]  # Column by column, as MATLAB counts them
    brackets: str = "{}"


Value = Numbers | Refused | Struct | Cells


@dataclass(frozen=True)
class Entry:
    """A variable at the top of a file."""

    open: Callable[[], AbstractContextManager[Any]]
    describe: Callable[[Any], Value]  # Takes what open() gives


@dataclass
class Contents:
    entries: dict[str, Entry] = field(default_factory=dict)
    damage: list[str] = field(default_factory=list)  # What is wrong with the file itself
    incomplete: bool = False  # Whether the damage may hide several names
    optional: str = ""  # Text that may be left out of a name


def refuse_kind(what: str, doubt: Doubt = Doubt.NO) -> Refused:
    return Refused(f"holds {what}, not a numeric array", doubt)


TEXT = refuse_kind("text (char)")
FUNCTION = refuse_kind("a function handle")


def refuse_object(class_name: str) -> Refused:
    doubt = Doubt.NO if class_name == "string" else Doubt.MAYBE
    return refuse_kind(f"an object of class {class_name}", doubt)


def explain(error: Exception) -> str:
    if isinstance(error, RecursionError):
        return "it is nested too deeply"
    if isinstance(error, zlib.error):
        return f"its compressed data are damaged ({error})"
    return str(error) or "it is damaged"


def refuse_unreadable(error: Exception) -> Refused:
    return Refused(f"cannot be read: {explain(error)}")


def judge(dtype: np.dtype[Any]) -> Refused | None:
    """Why an array of this type is not numbers, if so."""
    names = dtype.names or ()
    if dtype.kind in "biufc" or (
        tuple(name.lower() for name in names) in _COMPLEX_FIELDS
        and all(dtype[name].kind in "iuf" for name in names)
    ):
        return None
    if dtype.kind in "SUT":
        return TEXT
    if dtype.hasobject:
        return Refused("holds Python objects, which are never unpickled", Doubt.MAYBE)
    return refuse_kind("dates or times" if dtype.kind in "mM" else "records", Doubt.MAYBE)


def make_empty(shape: Shape) -> Numbers:
    if all(shape):
        raise ValueError(f"it is marked as empty, but has the shape {shape}")
    return Numbers(shape, lambda _: np.zeros(shape))


def make_structs(shape: Shape, items: list[Value]) -> Value:
    return items[0] if len(items) == 1 else Cells(shape, items, "()")


def join_fields(fields: dict[str, Value]) -> Value:
    """The struct array in which each field is given as cells, or is refused as a whole."""
    shapes = {value.shape for value in fields.values() if isinstance(value, Cells)}
    if len(shapes) != 1 or not all(isinstance(v, Cells | Refused) for v in fields.values()):
        return Struct(fields)
    (shape,) = shapes
    return make_structs(
        shape,
        [
            Struct({n: v.items[index] if isinstance(v, Cells) else v for n, v in fields.items()})
            for index in range(math.prod(shape))
        ],
    )


def join_parts(real: NDArray[Any], imaginary: NDArray[Any]) -> Matrix:
    array = real.astype(complex)
    array.imag = imaginary
    return array


def to_complex(given: Any) -> Matrix:
    array = np.asarray(given)
    if array.dtype.names:
        return join_parts(*(array[part] for part in array.dtype.names))
    return np.asarray(array, complex)


def expand_sparse(shape: Shape, starts: Any, rows: Any, entries: Any) -> Matrix:
    """The full matrix, from where each column starts and each entry's row and value."""
    starts = np.ravel(starts).astype(np.int64)[: shape[1] + 1]
    counts = np.diff(starts)
    if len(counts) != shape[1] or starts[0] or (counts < 0).any():
        raise ValueError("the columns of its sparse matrix are damaged")
    rows = np.ravel(rows).astype(np.int64)[: starts[-1]]
    entries = to_complex(entries).ravel()[: starts[-1]]
    if not len(rows) == len(entries) == starts[-1] or ((rows < 0) | (rows >= shape[0])).any():
        raise ValueError("the entries of its sparse matrix are damaged")
    array = np.zeros(shape, complex)
    np.add.at(array, (rows, np.repeat(np.arange(shape[1]), counts)), entries)
    return array


class Budget:
    """Bounds the work on one variable, whose few bytes may claim or repeat any number of parts."""

    def __init__(self) -> None:
        self._left = MAX_PARTS

    def spend(self, parts: int) -> None:
        self._left -= parts
        if self._left < 0:
            raise OverflowError(f"it has more than {MAX_PARTS} cells and fields")
