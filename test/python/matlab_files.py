# SPDX-License-Identifier: GPL-2.0-only
"""Writers of one workspace in each of MATLAB's formats, with the things that SciPy cannot write.

A str is a char array, a dict a struct, a list a row of cells, and an array of objects any other
cell array.
"""

import itertools
import struct
import zlib
from dataclasses import dataclass

import h5py
import numpy as np
import scipy.sparse

_CLASSES = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]  # Numbered from 6
_TYPES = dict(zip(_CLASSES, [9, 7, 1, 2, 3, 4, 5, 6, 12, 13], strict=True))
_OBJECT_ID = np.array([[0xDD000000, 2, 1, 1, 1, 1]], "u4")


@dataclass
class Object:
    class_name: str


@dataclass
class Function:
    pass


@dataclass
class Structs:
    items: list


@dataclass
class Complex:
    """NumPy has no complex integers."""

    real: np.ndarray
    imag: np.ndarray


def cells(*rows):
    array = np.empty((len(rows), len(rows[0])), object)
    for row, column in np.ndindex(array.shape):
        array[row, column] = rows[row][column]
    return array


def _get_parts(value):
    complex_valued = isinstance(value, Complex) or value.dtype.kind == "c"
    parts = [value.real, value.imag] if complex_valued else [value]
    return [part.astype("u1") if part.dtype == bool else part for part in parts]


class Level5:
    def __init__(self, order="<", compress=False):
        self.order, self.compress = order, compress

    def __call__(self, path, workspace):
        self.write(path, [self.pack(*item) for item in workspace.items()])

    def write(self, path, variables):
        header = b"MATLAB 5.0 MAT-file".ljust(124) + struct.pack(self.order + "HH", 0x100, 0x4D49)
        subsystem = self.pack("", np.ones((1, 8), "u1"))
        with open(path, "wb") as file:
            file.writelines([header, *variables, subsystem])

    def pack(self, name, value):
        matrix = self._matrix(value, name)
        if not self.compress:
            return matrix
        packed = zlib.compress(matrix)
        return struct.pack(self.order + "II", 15, len(packed)) + packed

    def _element(self, kind, data):
        if 0 < len(data) <= 4:
            return struct.pack(self.order + "I", len(data) << 16 | kind) + data.ljust(4, b"\0")
        return struct.pack(self.order + "II", kind, len(data)) + data + bytes(-len(data) % 8)

    def _array(self, array, code=None):
        code = code or array.dtype.str[1:]
        return self._element(_TYPES[code], np.asarray(array, self.order + code).tobytes("F"))

    def _text(self, text):
        return self._element(1, text.encode())

    def _matrix(self, value, name=""):
        flags, shape, body = self._lay_out(value)
        sizes = self._array(shape, "i4") if shape else b""
        return self._element(14, self._array([flags, 0], "u4") + sizes + self._text(name) + body)

    def _lay_out(self, value):
        if isinstance(value, Object):
            names = self._text("MCOS") + self._text(value.class_name)
            return 17, None, names + self._matrix(_OBJECT_ID.T)
        if isinstance(value, Function):
            return 16, (1, 1), self._matrix({"workspace": _OBJECT_ID})
        if isinstance(value, str):
            return 4, (1, len(value)), self._array(list(value.encode()), "u2")
        if isinstance(value, dict | Structs):
            items = [value] if isinstance(value, dict) else value.items
            names = self._text("".join(name.ljust(32, "\0") for name in items[0]))
            fields = b"".join(self._matrix(field) for item in items for field in item.values())
            return 2, (1, len(items)), self._array([32], "i4") + names + fields
        value = cells(value) if isinstance(value, list) else value
        if isinstance(value, np.ndarray) and value.dtype == object:
            return 1, value.shape, b"".join(map(self._matrix, value.ravel("F")))
        sparse = scipy.sparse.issparse(value)
        parts = _get_parts(value.data if sparse else value)
        flags = 0x800 * (len(parts) - 1) + 0x200 * (value.real.dtype == bool)
        body = b"".join(map(self._array, parts))
        if sparse:
            places = self._array(value.indices, "i4") + self._array(value.indptr, "i4")
            return flags + 5, value.shape, places + body
        return flags + 6 + _CLASSES.index(parts[0].dtype.str[1:]), parts[0].shape, body


def save_v73(path, workspace):
    numbers = itertools.count()

    def refer(group, name, array):
        found = [put(file, f"#refs#/{next(numbers)}", item).ref for item in array.ravel("F")]
        data = np.array(found, h5py.ref_dtype).reshape(array.shape[::-1])
        return group.create_dataset(name, data=data)

    def store(group, name, value):
        parts = [part.T for part in _get_parts(value)]
        data = np.rec.fromarrays(parts, names="real,imag") if parts[1:] else parts[0]
        return group.create_dataset(name, data=data, compression="gzip")

    def put(group, name, value):
        value = cells(value) if isinstance(value, list) else value
        if isinstance(value, Object):
            item, kind = store(group, name, _OBJECT_ID.T), value.class_name
            item.attrs["MATLAB_object_decode"] = 3
        elif isinstance(value, Function):
            item, kind = put(group, name, {"workspace": _OBJECT_ID}), "function_handle"
        elif isinstance(value, str):
            item, kind = store(group, name, np.array([list(value.encode())], "u2")), "char"
        elif isinstance(value, dict):
            item, kind = group.create_group(name), "struct"
            for field in value.items():
                put(item, *field)
        elif isinstance(value, Structs):
            item, kind = group.create_group(name), "struct"
            for field in value.items[0]:
                refer(item, field, cells([each[field] for each in value.items]))
        else:
            dtype = value.real.dtype.name
            names = {"float64": "double", "float32": "single", "bool": "logical", "object": "cell"}
            kind = names.get(dtype, dtype)
            if scipy.sparse.issparse(value):
                item = group.create_group(name)
                item.attrs["MATLAB_sparse"] = np.uint64(value.shape[0])
                item["jc"] = value.indptr.astype("u8")
                if value.nnz:
                    item["ir"] = value.indices.astype("u8")
                    store(item, "data", value.data)
            elif not value.real.size:
                item = store(group, name, np.array(value.shape, "u8"))
                item.attrs["MATLAB_empty"] = np.uint8(1)
            else:
                item = (refer if kind == "cell" else store)(group, name, value)
        item.attrs["MATLAB_class"] = np.bytes_(kind)
        return item

    with h5py.File(path, "w", userblock_size=512) as file:
        put(file, "#subsystem#", {"MCOS": [np.ones((1, 8), "u1")]})
        for variable in workspace.items():
            put(file, *variable)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


VERSIONS = {
    "v6": Level5(),
    "v7": Level5(compress=True),
    "big-endian": Level5(">", compress=True),
    "v7.3": save_v73,
}
