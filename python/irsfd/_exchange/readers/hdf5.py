# SPDX-License-Identifier: GPL-2.0-only
"""HDF5 files: plain ones, MATLAB's v7.3 and Octave's -hdf5. The last two reverse the axes."""

import functools
from pathlib import Path
from typing import Any

import h5py

from irsfd._exchange import values
from irsfd._exchange.readers import datasets, octave
from irsfd._exchange.values import Budget, Cells, Contents, Entry, Refused, Struct, Value

_NUMERIC = {"", "double", "single", "logical", "canonical empty"}
_NUMERIC |= {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}
_NUMPY_TYPE = "Python.numpy.UnderlyingType"
_OLD_OBJECT = 2  # As MATLAB_object_decode: a struct with the name of a class


def read(path: Path, matlab: bool) -> Contents:
    def describe(name: str, file: Any) -> Value:
        return _Walk(file, matlab).describe(file, name)

    try:
        with h5py.File(path) as file:
            # MATLAB keeps the contents of cells in #refs#, and those of objects in #subsystem#.
            names = [name for name in file if isinstance(name, str) and name[0] != "#"]
            from_octave = bool(names) and octave.has_written(file, names[0])
    except OSError as error:
        kind = "a MATLAB v7.3" if matlab else "an HDF5"
        raise ValueError(
            f"it is {kind} file that is cut short, damaged or in use ({error})"
        ) from None
    opener = functools.partial(h5py.File, path)
    entries = {name: Entry(opener, functools.partial(describe, name)) for name in names}
    return Contents(entries, optional=octave.OPTIONAL if from_octave else "")


class _Walk:
    """Describes one variable. Links by name are not followed, since they may leave the file."""

    def __init__(self, file: Any, matlab: bool) -> None:
        self._file = file
        self._matlab = matlab
        self._budget = Budget()
        self._ancestors = [file.id]

    def describe(self, group: Any, key: Any) -> Value:
        """The key is the name of a member of the group, or a reference."""
        self._budget.spend(isinstance(key, str))  # References are counted before they are read.
        try:
            if isinstance(key, str):
                link = group.get(key, getlink=True)
                if isinstance(link, h5py.ExternalLink):
                    return datasets.ELSEWHERE
                if isinstance(link, h5py.SoftLink):
                    return Refused(f"is only a link to {link.path}", values.Doubt.MAYBE)
            item = group[key]
            if item.id in self._ancestors:
                return Refused("contains itself")
            self._ancestors.append(item.id)
            try:
                return self._describe(item)
            finally:
                self._ancestors.pop()
        except (OverflowError, RecursionError):
            raise
        # h5py has many errors for a damaged object.
        except Exception as error:
            return values.refuse_unreadable(error)

    def _describe(self, item: Any) -> Value:
        marks = set(item.attrs)
        if octave.MARK in marks:
            return octave.describe(item, self.describe)
        kind = datasets.to_text(item.attrs["MATLAB_class"]) if "MATLAB_class" in marks else ""
        # The package hdf5storage can write a str as integers, with no MATLAB class.
        underlying = item.attrs[_NUMPY_TYPE] if _NUMPY_TYPE in marks else ""
        if kind == "char" or datasets.to_text(underlying).startswith("str"):
            return values.TEXT
        if kind == "function_handle":
            return values.FUNCTION
        if "MATLAB_object_decode" in marks:
            if item.attrs["MATLAB_object_decode"] != _OLD_OBJECT:
                return values.refuse_object(kind)
            if isinstance(item, h5py.Group):
                kind = "struct"
        if kind not in _NUMERIC and kind not in ("cell", "struct"):
            return values.refuse_object(kind)
        if isinstance(item, h5py.Group):
            if "MATLAB_sparse" in marks:
                starts = datasets.get_member(item, "jc")
                shape = (int(item.attrs["MATLAB_sparse"].item()), starts.size - 1)
                return datasets.describe_sparse(item, shape, ("jc", "ir", "data"))
            return self._describe_group(item, kind)
        if not isinstance(item, h5py.Dataset):
            return values.refuse_kind("an HDF5 data type")
        if "MATLAB_empty" in marks and item.attrs["MATLAB_empty"]:
            if kind in _NUMERIC:
                return values.make_empty(datasets.read_sizes(item))
            return Cells((0, 0), [], "{}" if kind == "cell" else "()")
        if h5py.check_ref_dtype(item.dtype) is h5py.Reference and (kind or self._matlab):
            return self._describe_cells(item)
        if kind not in _NUMERIC:
            raise ValueError(f"it is marked as a {kind}, but is not stored as one")
        return datasets.describe(item, reverse=self._matlab or bool(kind))

    def _describe_cells(self, item: Any) -> Value:
        self._budget.spend(item.size)
        # With the axes reversed, the stored order is MATLAB's.
        references = datasets.read_whole(item).ravel()
        return Cells(item.shape[::-1], [self.describe(self._file, r) for r in references])

    def _describe_group(self, group: Any, kind: str) -> Value:
        fields = {name: self.describe(group, name) for name in group if isinstance(name, str)}
        # A struct array keeps each field as references like a cell array's, but with no class.
        cells = [name for name, value in fields.items() if isinstance(value, Cells)]
        if kind == "struct" and not any("MATLAB_class" in group[name].attrs for name in cells):
            return values.join_fields(fields)
        return Struct(fields)
