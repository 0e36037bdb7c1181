# SPDX-License-Identifier: GPL-2.0-only
"""A value in Octave's -hdf5 format: a group with the members "type" and "value"."""

import contextlib
import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from irsfd._exchange import values
from irsfd._exchange.readers import datasets
from irsfd._exchange.values import Cells, Numbers, Struct, Value

MARK = "OCTAVE_NEW_FORMAT"
OPTIONAL = ".value"  # Scripts for version 1.1 call the field s.value just s.
_NUMERIC = re.compile(r"bool|(.+[ _])?(scalar|matrix)")


def has_written(file: Any, name: str) -> bool:
    with contextlib.suppress(KeyError, ValueError, OSError, RuntimeError):
        return MARK in datasets.get_member(file, name).attrs
    return False


def describe(group: Any, describe_member: Callable[[Any, str], Value]) -> Value:
    def read(parent: Any, name: str) -> Any:
        return datasets.read_whole(datasets.get_member(parent, name))

    kind = datasets.to_text(read(group, "type"))
    if kind.endswith("string"):
        return values.TEXT
    if "function" in kind:
        return values.FUNCTION
    if not (_NUMERIC.fullmatch(kind) or kind.endswith(("cell", "struct", "range"))):
        return values.refuse_kind(f"an Octave {kind}", values.Doubt.MAYBE)
    item = datasets.get_member(group, "value")
    if "OCTAVE_EMPTY_MATRIX" in group.attrs:
        shape = datasets.read_sizes(item)
        return Cells(shape, []) if kind == "cell" else values.make_empty(shape)
    if kind == "cell":
        shape = datasets.read_sizes(datasets.get_member(item, "dims"))[::-1]
        members = sorted((name for name in item if name != "dims"), key=lambda n: int(n[1:]))
        if len(members) != math.prod(shape):
            raise ValueError("some of its cells are missing")
        return Cells(shape, [describe_member(item, name) for name in members])
    if kind.endswith("struct"):
        fields = {name: describe_member(item, name) for name in item}
        return values.join_fields(fields) if kind == "struct" else Struct(fields)
    if kind.endswith("range"):
        base, _, step = read(group, "value").item()
        count = int(item.attrs["OCTAVE_RANGE_NELEM"])
        return Numbers((1, count), lambda _: base + step * np.arange(count))
    if kind.startswith("sparse"):
        shape = (int(read(item, "nr")), int(read(item, "nc")))
        return datasets.describe_sparse(item, shape, ("cidx", "ridx", "data"))
    return datasets.describe(item, reverse=True)
