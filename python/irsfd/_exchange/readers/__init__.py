# SPDX-License-Identifier: GPL-2.0-only
"""One reader for each format. The content tells the format, whatever the suffix."""

from pathlib import Path

import h5py

from irsfd._exchange.readers import foreign, hdf5, mat4, mat5, npy
from irsfd._exchange.values import Contents, explain


def read_contents(path: Path) -> Contents:
    with path.open("rb") as file:
        start = file.read(foreign.START_BYTES)
    try:
        contents = _read(path, start)
    # Each library has errors of its own for a damaged file.
    except Exception as error:
        raise ValueError(f"cannot read {path}: {explain(error)}") from None
    if contents.damage and not contents.entries:
        raise ValueError(f"cannot read {path}: {contents.damage[0]}")
    return contents


def _read(path: Path, start: bytes) -> Contents:
    if start.startswith(b"\x93NUMPY"):
        return npy.read_npy(path)
    if start.startswith(b"PK") and start[2:4] in (b"\3\4", b"\5\6"):
        return npy.read_npz(path)
    if mat4.recognize(start):
        return mat4.read(path)
    if mat5.recognize(start):
        return mat5.read(path)
    # HDF5 may start after any multiple of 512 bytes, and so may a member of a tar archive.
    if h5py.is_hdf5(path) and not foreign.is_tar(start):
        return hdf5.read(path, start.startswith(b"MATLAB") or path.suffix.lower() == ".mat")
    raise ValueError(foreign.describe(start))
