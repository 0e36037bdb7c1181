# SPDX-License-Identifier: GPL-2.0-only
"""NumPy's .npy and .npz files. Nothing is unpickled."""

import contextlib
import functools
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from numpy.lib import format as npy

from irsfd._exchange.readers import foreign
from irsfd._exchange.values import Contents, Entry, Numbers, Value, judge


def read_npy(path: Path) -> Contents:
    try:
        with path.open("rb") as file:
            value = _describe(file)
    except ValueError as error:
        raise ValueError(f"its .npy header is cut short or damaged ({error})") from None
    return Contents({path.stem: Entry(lambda: path.open("rb"), lambda _: value)})


def read_npz(path: Path) -> Contents:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
    except zipfile.BadZipFile:
        raise ValueError("it is a zip or .npz archive that is cut short or damaged") from None
    entries = {
        member[:-4]: Entry(functools.partial(_open_member, path, member), _describe)
        for member in members
        if member.endswith(".npy")
    }
    if members and not entries:
        raise ValueError(foreign.describe_archive(members))
    return Contents(entries)


@contextlib.contextmanager
def _open_member(path: Path, member: str) -> Iterator[IO[bytes]]:
    with zipfile.ZipFile(path) as archive, archive.open(member) as file:
        yield file


def _describe(file: IO[bytes]) -> Value:
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    return judge(dtype) or Numbers(shape, _read, matlab=False)


def _read(file: IO[bytes]) -> object:
    try:
        return npy.read_array(file, allow_pickle=False)
    except ValueError as error:
        raise ValueError(f"it is cut short ({error})") from None
