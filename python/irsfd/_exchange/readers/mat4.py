# SPDX-License-Identifier: GPL-2.0-only
"""MATLAB's level 4, a plain row of matrices. SciPy reads each alone, so damage stays local."""

import functools
import io
import struct
from pathlib import Path
from typing import IO, Any, NamedTuple

import scipy.io
import scipy.sparse

from irsfd._exchange.values import TEXT, Contents, Entry, Numbers, Value

_ITEM_BYTES = (8, 4, 4, 2, 2, 1)
_MOST_HEADER_BYTES = 1024
_FULL, _TEXT, _SPARSE = range(3)


class _Header(NamedTuple):
    name: str
    kind: int
    shape: tuple[int, int]  # For a sparse matrix, that of the table of its entries
    size: int  # In bytes, with the header


def recognize(start: bytes) -> bool:
    return _parse(start) is not None


def read(path: Path) -> Contents:
    contents = Contents()
    end = path.stat().st_size
    offset = 0
    with path.open("rb") as file:
        while offset < end:
            file.seek(offset)
            header = _parse(file.read(_MOST_HEADER_BYTES))
            if header is None:
                contents.damage.append(f"it is cut short or damaged from byte {offset} on")
                contents.incomplete = True
                break
            describe = functools.partial(_describe, header, offset, end)
            contents.entries[header.name] = Entry(lambda: path.open("rb"), describe)
            offset += header.size
    if offset > end:
        contents.damage.append("it is cut short")
    return contents


def _parse(start: bytes) -> _Header | None:
    """The format has no signature, so every field of the header has to make sense."""
    for order in "<>":
        code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", start.ljust(20))
        machine, precision, kind = code // 100, code // 10 % 10, code % 10
        name = start[20 : 20 + length].rstrip(b"\0").decode("latin-1")
        known = machine in (0, 10) and precision < len(_ITEM_BYTES) and kind <= _SPARSE
        if known and imaginary < 2 and 20 + length <= len(start) and name and name.isprintable():
            parts = 2 if imaginary and kind != _SPARSE else 1
            size = 20 + length + parts * rows * columns * _ITEM_BYTES[precision]
            return _Header(name, kind, (rows, columns), size)
    return None


def _describe(header: _Header, offset: int, end: int, file: IO[bytes]) -> Value:
    def cut_out(file: IO[bytes]) -> IO[bytes]:
        file.seek(offset)
        return io.BytesIO(file.read(header.size))

    def read_matrix(file: IO[bytes]) -> Any:
        matrix = scipy.io.loadmat(cut_out(file))[header.name]
        return matrix.toarray() if scipy.sparse.issparse(matrix) else matrix

    if offset + header.size > end:
        raise EOFError("it is cut short")
    if header.kind == _TEXT:
        return TEXT
    shape = header.shape if header.kind == _FULL else scipy.io.whosmat(cut_out(file))[0][1]
    return Numbers(shape, read_matrix)
