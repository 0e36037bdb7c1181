# SPDX-License-Identifier: GPL-2.0-only
"""The HDF5 datasets that hold numbers, whoever wrote them."""

import math
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from irsfd._exchange import values
from irsfd._exchange.values import Numbers, Refused, Value
from irsfd._shapes import MAX_ENTRIES, Shape

ELSEWHERE = Refused("is kept in another file")


def describe(item: Any, reverse: bool) -> Value:
    reference = item.ref

    def read(file: Any) -> NDArray[Any]:
        array = np.asarray(file[reference][()])
        return array.T if reverse else array

    if h5py.check_string_dtype(item.dtype):
        return values.TEXT
    if item.dtype.hasobject:
        return values.refuse_kind("references or rows of varying length", values.Doubt.MAYBE)
    refused = values.judge(item.dtype) or _judge_storage(item)
    return refused or Numbers(item.shape[:: -1 if reverse else 1], read, reverse)


def describe_sparse(group: Any, shape: Shape, names: tuple[str, str, str]) -> Value:
    """The names are those of the columns' starts, the rows and the values, if there are any."""
    reference = group.ref

    def read(file: Any) -> NDArray[Any]:
        found = file[reference]
        parts = [read_whole(get_member(found, n)) if n in found else np.zeros(0) for n in names]
        return values.expand_sparse(shape, *parts)

    return Numbers(shape, read)


def get_member(group: Any, name: str) -> Any:
    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise ValueError(f"its part '{name}' is missing")
    return group[name]


def read_whole(item: Any) -> NDArray[Any]:
    if refused := _judge_storage(item):
        raise ValueError(f"a part of it {refused.reason}")
    if item.size > MAX_ENTRIES + 1:
        raise ValueError("a part of it is too large")
    return np.asarray(item[()])


def read_sizes(item: Any) -> Shape:
    return tuple(int(size) for size in read_whole(item).ravel())


def to_text(stored: Any) -> str:
    text = np.asarray(stored).item()
    return text.decode("latin-1") if isinstance(text, bytes) else str(text)


def _judge_storage(item: Any) -> Refused | None:
    if item.is_virtual or item.external:
        return ELSEWHERE
    if item.chunks and math.prod(item.chunks) > MAX_ENTRIES:
        return Refused("is stored in chunks that are too large")
    return Refused("is empty", values.Doubt.NO) if item.shape is None else None
