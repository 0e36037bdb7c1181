# SPDX-License-Identifier: GPL-2.0-only
"""MATLAB's level 5, which -v6 and -v7 write.

SciPy cannot list a file that holds an object, and has to load a whole cell or struct to tell its
shapes. So this follows the headers itself, as MathWorks' "MAT-File Format" lays them out.
"""

import contextlib
import functools
import math
import struct
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from irsfd._exchange import values
from irsfd._exchange.readers.elements import COMPRESSED, INT32, MATRIX, Elements
from irsfd._exchange.values import Budget, Cells, Contents, Entry, Numbers, Struct, Value
from irsfd._shapes import MAX_ENTRIES, Shape

_ORDERS = {b"\0\1IM": "<", b"\1\0MI": ">"}  # The version and the byte-order mark
_HEADER_BYTES = 128
_MOST_NAME_BYTES = 1 << 26  # All the field names of a struct come as one
_MOST_AXES = 32
_CELL, _STRUCT, _OLD_OBJECT, _CHAR, _SPARSE = range(1, 6)
_NUMERIC = range(6, 16)
_UINT8 = 9
_FUNCTION, _OBJECT = 16, 17
_COMPLEX_FLAG, _LOGICAL_FLAG = 0x800, 0x200

_Opener = Callable[[], contextlib.AbstractContextManager[Elements]]


class _Header(NamedTuple):
    name: str
    kind: int
    flags: int
    shape: Shape
    start: int  # Where its data or its parts begin
    end: int


def recognize(start: bytes) -> bool:
    return start[124:128] in _ORDERS


def read(path: Path) -> Contents:
    contents = Contents()
    end = path.stat().st_size
    with path.open("rb") as file:
        start = file.read(_HEADER_BYTES)
        order = _ORDERS[start[124:]]
        # The objects' own data are stored like a variable of bytes that has no name.
        (subsystem,) = struct.unpack_from(order + "Q", start, 116)
        offset = _HEADER_BYTES
        while offset < end:
            file.seek(offset)
            kind, size = struct.unpack(order + "II", file.read(8).ljust(8, b"\0"))
            following = offset + 8 + size
            if not size or (kind not in (MATRIX, COMPRESSED) and following > end):
                contents.damage.append(f"it is cut short or damaged from byte {offset} on")
                contents.incomplete = True
                break
            first = offset + 8 if kind == COMPRESSED else offset
            stored = min(following, end) - first
            opener = functools.partial(_open, path, first, stored, order, kind == COMPRESSED)
            if offset != subsystem:
                _add(contents, opener, offset, cut=following > end)
            offset = following
    return contents


def _add(contents: Contents, opener: _Opener, offset: int, cut: bool) -> None:
    try:
        with opener() as elements:
            name = _read_header(elements).name
    except (ValueError, EOFError, zlib.error):
        contents.incomplete |= cut or bool(contents.damage)
        fault = "is cut short" if cut else "has a damaged header"
        contents.damage.append(f"the variable at byte {offset} {fault}")
        return
    if cut:
        contents.damage.append(f"it is cut short in {name or 'its objects'}; the rest is lost")
    if name not in ("", "__function_workspace__"):
        contents.entries[name] = Entry(opener, functools.partial(_describe_variable, cut))


@contextlib.contextmanager
def _open(path: Path, first: int, size: int, order: str, compressed: bool) -> Iterator[Elements]:
    with path.open("rb") as file:
        file.seek(first)
        yield Elements(file, size, order, compressed)


def _read_text(elements: Elements) -> str:
    return elements.read_array(_MOST_NAME_BYTES).tobytes().decode("latin-1")


def _read_integer(elements: Elements) -> int:
    array = elements.read_array(2)
    if not array.size or array.dtype.kind == "f":
        raise ValueError("its header is damaged")
    return int(array[0])


def _read_header(elements: Elements, end: int | None = None) -> _Header:
    end = elements.enter_matrix() if end is None else end
    flags = _read_integer(elements)
    kind = flags & 0xFF
    shape: Shape = ()
    if kind != _OBJECT:
        sizes = elements.read_array(_MOST_AXES)
        shape = tuple(sizes.tolist())
        if sizes.dtype.kind == "f" or not all(0 <= size < 1 << 31 for size in shape):
            raise ValueError("its shape is damaged")
    name, start = _read_text(elements), elements.position
    # Octave calls a sparse logical full. Its row indices, which come first, give it away.
    if kind == _UINT8 and flags & _LOGICAL_FLAG and start < end and elements.peek_type() == INT32:
        kind = _SPARSE
    return _Header(name, kind, flags, shape, start, end)


def _describe_variable(cut: bool, elements: Elements) -> Value:
    if cut and elements.compressed:  # Its checksum is lost, if nothing else.
        raise EOFError("it is cut short")
    header = _read_header(elements)
    if header.kind in (_SPARSE, *_NUMERIC):
        if cut:
            _skip_data(elements, header)
        return Numbers(header.shape, functools.partial(_read_variable, header))
    value = _describe(elements, header, Budget())
    # The parts that are read later then need no check of their own.
    if isinstance(value, Cells | Struct):
        elements.verify(max(header.end, elements.position))
    return value


def _describe_part(elements: Elements, budget: Budget) -> Value:
    end = elements.enter_matrix()
    if end == elements.position:
        return values.make_empty((0, 0))
    try:
        return _describe(elements, _read_header(elements, end), budget)
    except ValueError as error:
        elements.skip_to(end)
        return values.refuse_unreadable(error)


def _describe(elements: Elements, header: _Header, budget: Budget) -> Value:
    """Also pass over the matrix, by its parts if they are known: Octave can misstate its end."""
    count = math.prod(header.shape)
    if header.kind in (_CHAR, _SPARSE, *_NUMERIC):
        _skip_data(elements, header)
        if header.kind == _CHAR:
            return values.TEXT
        return Numbers(header.shape, functools.partial(_read_numbers, header))
    if header.kind == _CELL:
        budget.spend(count)
        return Cells(header.shape, [_describe_part(elements, budget) for _ in range(count)])
    if header.kind in (_STRUCT, _OLD_OBJECT):
        if header.kind == _OLD_OBJECT:
            elements.skip_array()  # The name of its class
        names = _read_field_names(elements)
        budget.spend(count * max(len(names), 1))
        return values.make_structs(
            header.shape,
            [Struct({n: _describe_part(elements, budget) for n in names}) for _ in range(count)],
        )
    if header.kind == _OBJECT:
        elements.skip_array()  # Its type system, such as MCOS or java
        refused = values.refuse_object(_read_text(elements))
    elif header.kind == _FUNCTION:
        refused = values.FUNCTION
    else:
        raise ValueError(f"it is of the unknown class {header.kind}")
    elements.skip_to(header.end)
    return refused


def _read_field_names(elements: Elements) -> list[str]:
    """A name that comes again is told apart as SciPy does it, by _1_, _2_ and so on."""
    length = max(_read_integer(elements), 1)
    text = _read_text(elements)
    seen: Counter[str] = Counter()
    names = []
    for start in range(0, len(text), length):
        name = text[start : start + length].partition("\0")[0]
        names.append(f"_{seen[name]}_{name}" if seen[name] else name)
        seen[name] += 1
    return names


def _skip_data(elements: Elements, header: _Header) -> None:
    for _ in range((3 if header.kind == _SPARSE else 1) + bool(header.flags & _COMPLEX_FLAG)):
        elements.skip_array()


def _read_variable(header: _Header, elements: Elements) -> Any:
    array = _read_numbers(header, elements)
    elements.verify(max(header.end, elements.position))
    return array


def _read_numbers(header: _Header, elements: Elements) -> Any:
    elements.skip_to(header.start)
    if header.kind == _SPARSE:
        rows, starts = elements.read_array(MAX_ENTRIES), elements.read_array(MAX_ENTRIES + 1)
        if header.flags & _LOGICAL_FLAG:
            # MATLAB writes a byte for each entry, but may tag them as doubles.
            entries = elements.read_array(MAX_ENTRIES, bytes_if=int(starts[-1]))
        else:
            entries = _read_entries(elements, header, MAX_ENTRIES)
        return values.expand_sparse(header.shape, starts, rows, entries)
    count = math.prod(header.shape)
    entries = _read_entries(elements, header, count)
    if len(entries) != count:
        raise ValueError(f"it has {len(entries)} entries, but its shape needs {count}")
    return entries.reshape(header.shape, order="F")


def _read_entries(elements: Elements, header: _Header, most: int) -> Any:
    real = elements.read_array(most)
    if not header.flags & _COMPLEX_FLAG:
        return real
    imaginary = elements.read_array(most)
    if len(imaginary) != len(real):
        raise ValueError("its real and imaginary parts differ in length")
    return values.join_parts(real, imaginary)
