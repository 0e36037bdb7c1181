# SPDX-License-Identifier: GPL-2.0-only
"""The arrays in a file, listed by their headers and read on demand. Nothing is unpickled."""

import functools
import math
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import h5py
import numpy as np
import scipy.io
import scipy.sparse
from numpy.lib import format as npy
from numpy.typing import NDArray

from irsfd._shapes import MAX_ENTRIES, Shape

_BYTES_PER_ENTRY = 32  # A long double's two parts; also more than a sparse entry takes
_HEADER_BYTES = 1 << 16
_MOST_CONTAINER_BYTES = 1 << 28  # A struct or cell has to be read before it can be listed
_MAT_COMPRESSED = 15
_NOT_NUMBERS = ("char", "cell", "struct", "object", "function", "opaque", "unknown")


@dataclass(frozen=True)
class Variable:
    path: Path
    name: str
    shape: Shape  # As its writer saw it
    matlab: bool  # Whether frames come last
    read: Callable[[], Any]
    refusal: str = ""  # Why it cannot be used, if so

    def load(self) -> NDArray[np.complex128]:
        try:
            array = self.read()
            array = array.toarray() if scipy.sparse.issparse(array) else np.asarray(array)
            if array.dtype.names:
                real, imaginary = (array[part] for part in array.dtype.names)
                array = real.astype(complex)
                array.imag = imaginary
            return np.asarray(array, complex).reshape(self.shape)
        # Each library has errors of its own for a damaged file.
        except Exception as error:
            raise ValueError(f"{self.path}: cannot read {self.name}: {error}") from None

    def check(self) -> None:
        if self.refusal:
            raise ValueError(f"{self.path}: {self.name} {self.refusal}")
        if math.prod(self.shape) > MAX_ENTRIES:
            raise ValueError(
                f"{self.path}: {self.name}, of shape {self.shape}, is too large: "
                f"the limit is {MAX_ENTRIES} entries"
            )


def list_variables(path: Path) -> list[Variable]:
    """The content tells the format, whatever the suffix."""
    with path.open("rb") as file:
        start = file.read(128)
    try:
        if start.startswith(b"\x93NUMPY"):
            return [_describe_npy(path, path.stem, lambda: path.open("rb"))]
        if start.startswith(b"PK"):
            return list(_list_npz(path))
        if h5py.is_hdf5(path):
            return _list_hdf5(path, start.startswith(b"MATLAB") or path.suffix.lower() == ".mat")
        if start.startswith(b"# Created by Octave"):
            raise ValueError("it is in Octave's text format; save it with -v7")
        if start[126:] not in (b"IM", b"MI") and path.suffix.lower() != ".mat":
            raise ValueError("it is not a .mat, .npy or .npz file")
        return list(_list_mat(path, {b"IM": "<", b"MI": ">"}.get(start[126:])))
    except Exception as error:
        raise ValueError(f"cannot read {path}: {error or 'it is damaged'}") from None


def _judge(dtype: np.dtype[Any]) -> str:
    if dtype.kind in "biufc" or dtype.names in (("real", "imag"), ("r", "i")):
        return ""
    return (
        "holds Python objects, which are never unpickled" if dtype.hasobject else "is not numeric"
    )


def _describe_npy(path: Path, name: str, open_file: Callable[[], IO[bytes]]) -> Variable:
    def read() -> Any:
        with open_file() as file:
            return npy.read_array(file, allow_pickle=False)

    with open_file() as file:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    return Variable(path, name, shape, False, read, _judge(dtype))


def _list_npz(path: Path) -> Iterator[Variable]:
    def open_member(member: str) -> IO[bytes]:
        with zipfile.ZipFile(path) as archive:
            return archive.open(member)

    with zipfile.ZipFile(path) as archive:
        members = [member for member in archive.namelist() if member.endswith(".npy")]
    for member in members:
        yield _describe_npy(path, member[:-4], functools.partial(open_member, member))


def _list_hdf5(path: Path, matlab: bool) -> list[Variable]:
    """MATLAB and Octave store the axes in reverse. Links to other files are not followed."""
    variables = []

    def read(key: str, reverse: bool) -> Any:
        with h5py.File(path) as file:
            array = np.asarray(file[key][()])
        return array.T if reverse else array

    def visit(key: str, item: Any) -> None:
        octave = "OCTAVE_NEW_FORMAT" in item.parent.attrs
        if not isinstance(item, h5py.Dataset) or key[0] == "#" or (octave and key[-6:] != "/value"):
            return
        reverse = matlab or octave or "MATLAB_class" in item.attrs
        kind = item.attrs.get("MATLAB_class", b"")
        kind = kind.decode() if isinstance(kind, bytes) else str(kind)
        refusal = (
            f"is a {kind}, not a numeric array" if kind in _NOT_NUMBERS else _judge(item.dtype)
        )
        if item.is_virtual or item.external:
            refusal = "is kept in another file"
        elif item.chunks and math.prod(item.chunks) > MAX_ENTRIES:
            refusal = "is stored in chunks that are too large"
        elif "MATLAB_empty" in item.attrs or item.shape is None:
            refusal = "is empty"
        elif "MATLAB_sparse" in item.parent.attrs:
            refusal = "is part of a sparse matrix; save full() of it"
        name = (key.replace("/value", "") if octave else key).replace("/", ".")
        shape = (item.shape or ())[:: -1 if reverse else 1]
        reader = functools.partial(read, key, reverse)
        variables.append(Variable(path, name, shape, reverse, reader, refusal))

    with h5py.File(path) as file:
        file.visititems(visit)
    return variables


def _fits(path: Path, order: str | None, index: int, most_bytes: int) -> bool:
    """Whether a level-5 variable unpacks to no more. Its header need not tell the truth."""
    if order is None:
        return True  # Level 4 has no compression.
    with path.open("rb") as file:
        file.seek(128)
        size = 0
        for _ in range(index + 1):
            file.seek(size, 1)
            kind, size = struct.unpack(order + "II", file.read(8))
        if kind != _MAT_COMPRESSED:
            return bool(size <= most_bytes)
        stream = zlib.decompressobj()
        while most_bytes >= 0 and not stream.eof and (block := file.read(1 << 14)):
            most_bytes -= len(stream.decompress(block))
    return most_bytes >= 0


def _list_mat(path: Path, order: str | None) -> Iterator[Variable]:
    def read(index: int, name: str, most_bytes: int) -> Any:
        if not _fits(path, order, index, most_bytes):
            raise ValueError(f"it unpacks to more than {most_bytes} bytes, which is too large")
        with path.open("rb") as file:
            return scipy.io.loadmat(file, variable_names=[name])[name]

    with path.open("rb") as file:
        headers = scipy.io.whosmat(file)
    for index, (name, shape, kind) in enumerate(headers):
        if kind in ("struct", "cell") and math.prod(shape) <= _HEADER_BYTES:
            try:
                yield from _unpack(path, name, read(index, name, _MOST_CONTAINER_BYTES))
            except ValueError as error:
                yield Variable(path, name, shape, True, list, f"cannot be read: {error}")
        else:
            most_bytes = _HEADER_BYTES + _BYTES_PER_ENTRY * math.prod(shape)
            refusal = f"is a {kind}, not a numeric array" if kind in _NOT_NUMBERS else ""
            reader = functools.partial(read, index, name, most_bytes)
            yield Variable(path, name, shape, True, reader, refusal)


def _unpack(path: Path, name: str, value: Any) -> Iterator[Variable]:
    """A struct gives NAME.FIELD. Cells or structs of like matrices give one more last axis."""
    if scipy.sparse.issparse(value):
        yield Variable(path, name, value.shape, True, lambda: value)
    elif value.dtype.names:
        for field in value.dtype.names:
            yield from _unpack(path, f"{name}.{field}", value[field])
    elif not value.dtype.hasobject:
        yield Variable(path, name, value.shape, True, lambda: value, _judge(value.dtype))
    elif value.size == 1:
        yield from _unpack(path, name, value.item())
    else:
        cells = value.ravel(order="F")
        alike = all(isinstance(c, np.ndarray) and c.dtype.kind in "biufc" for c in cells)
        if alike and len({cell.shape for cell in cells}) == 1:
            yield from _unpack(path, name, np.stack(list(cells), axis=-1))
        else:
            yield Variable(path, name, value.shape, True, list, "has cells that are not alike")
