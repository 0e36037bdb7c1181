# SPDX-License-Identifier: GPL-2.0-only
"""The names of the parts of cells and structs, which are MATLAB's in every format.

Like matrices that fill a cell array, or one field of a struct array, count as one array with one
more last axis.
"""

import math
import re
from typing import Any

import numpy as np

from irsfd._exchange.values import Cells, Doubt, Numbers, Refused, Struct, Value, refuse_kind

Leaf = Numbers | Refused

_STEP = re.compile(r"\.([^.{(]+)|\{([\d, ]+)\}|\(([\d, ]+)\)")
_OCTAVE_CELL = re.compile(r"_\d+")  # Octave's HDF5 files call their cells _0, _1 and so on.


def add_parts(parts: dict[str, Leaf], start: str, value: Value) -> list[str]:
    """Add the value's arrays, like ones stacked and the others one by one, and give their names."""
    added = []
    for rest, leaf in _list(value).items():
        name, count = start + rest, 1
        while name in parts:  # In HDF5, a name may have dots of its own.
            count += 1
            name = f"{start}{rest}~{count}"
        parts[name] = leaf
        added.append(name)
    return added


def select(name: str, value: Value, steps: str) -> Leaf:
    """Follow steps such as (2).H{1,3} from the value of this name, or raise LookupError."""
    gathered = False  # Whether a field has been taken from several structs
    while steps:
        step = _STEP.match(steps)
        if isinstance(value, Refused):
            return Refused(f"is out of reach, since {name} {value.reason}", value.doubt)
        if not step:
            raise LookupError(f"'{steps}' is not a field or an index")
        if step[1]:
            several = isinstance(value, Cells) and len(value.items) > 1
            gathered = (gathered or several) and not _OCTAVE_CELL.fullmatch(step[1])
            value = _get_field(name, value, step[1])
        elif gathered:
            raise LookupError(f"{name} is a field of several structs; index those first")
        else:
            value = _get_item(name, value, step[2] or step[3])
        name, steps = name + step[0], steps[step.end() :]
    return _collapse(value)


def _list(value: Value) -> dict[str, Leaf]:
    if isinstance(value, Numbers | Refused):
        return {"": value}
    parts: dict[str, Leaf] = {}
    if isinstance(value, Struct) and value.fields:
        for name, field in value.fields.items():
            add_parts(parts, f".{name}", field)
        return parts
    if isinstance(value, Struct) or not value.items:
        return {"": _collapse(value)}
    listings = [_list(item) for item in value.items]
    for rest in listings[0]:
        # With an index in it, the name would not tell which array that index is for.
        shared = not set(rest) & set("{(") and all(rest in listing for listing in listings)
        if shared and (merged := _merge([listing[rest] for listing in listings])):
            parts[rest] = merged
    return parts | {
        f"{value.brackets[0]}{number}{value.brackets[1]}{rest}": leaf
        for number, listing in enumerate(listings, 1)
        for rest, leaf in listing.items()
        if rest not in parts
    }


def _collapse(value: Value) -> Leaf:
    if isinstance(value, Numbers | Refused):
        return value
    if isinstance(value, Struct):
        return refuse_kind("a struct" if value.fields else "an empty struct")
    if not value.items:
        return refuse_kind("an empty struct" if value.brackets == "()" else "an empty cell array")
    leaves = [_collapse(item) for item in value.items]
    if all(isinstance(leaf, Refused) and leaf.doubt is Doubt.NO for leaf in leaves):
        return leaves[0]
    return _merge(leaves) or Refused("has cells that are not alike; map one of them by its index")


def _merge(leaves: list[Leaf]) -> Leaf | None:
    first = leaves[0]
    if len(leaves) == 1 or isinstance(first, Refused):
        return first if all(leaf == first for leaf in leaves) else None
    like = [leaf for leaf in leaves if isinstance(leaf, Numbers) and leaf.shape == first.shape]
    if len(like) < len(leaves):
        return None
    shape = (*first.shape, *(1,) * (2 - len(first.shape)), len(like))

    def read(source: Any) -> Any:
        return np.stack([part.load(source) for part in like], axis=-1)

    return Numbers(shape, read)


def _get_field(name: str, value: Value, field: str) -> Value:
    if isinstance(value, Struct) and field in value.fields:
        return value.fields[field]
    if isinstance(value, Cells) and value.items:
        if _OCTAVE_CELL.fullmatch(field):
            return _get_item(name, value, str(int(field[1:]) + 1))
        fields = [_get_field(name, item, field) for item in value.items]
        return fields[0] if len(fields) == 1 else Cells(value.shape, fields)
    if isinstance(value, Refused):
        return value
    raise LookupError(f"{name} has no field {field}")


def _get_item(name: str, value: Value, text: str) -> Value:
    if isinstance(value, Struct):
        value = Cells((1, 1), [value])
    if not isinstance(value, Cells):
        raise LookupError(f"{name} is a matrix, and only cells and structs take an index")
    indices = [int(index) if index.strip().isdecimal() else 0 for index in text.split(",")]
    # As in MATLAB, the last index runs over all the axes that are left.
    last = len(indices) - 1
    sizes = (*(value.shape + (1,) * last)[:last], math.prod(value.shape[last:]))
    if not all(1 <= index <= size for index, size in zip(indices, sizes, strict=True)):
        raise LookupError(f"{name} is {' x '.join(map(str, value.shape))}, counted from 1")
    return value.items[np.ravel_multi_index([i - 1 for i in indices], sizes, order="F")]
