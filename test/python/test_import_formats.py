# SPDX-License-Identifier: GPL-2.0-only
"""Formats that irsfd import does not read are named, and odd files of NumPy and HDF5 are read."""

import gzip
import io
import lzma
import pickle
import tarfile
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest

from importing_files import convert, fail, list_variables, take
from matlab_files import save_v73

A = np.array([[1 + 2j, 0, 3], [0, -4j, 5]])
OCTAVE_TEXT = b"# Created by Octave 7.3.0\n# name: Hd\n# type: scalar\n1\n"
TENSORS = b'{"Hd":{"dtype":"F32","shape":[1,1],"data_offsets":[0,4]}}'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make_zip(*members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for member in members:
            archive.writestr(member, "x")
    return content.getvalue()


FOREIGN = [
    (b"", "it is empty"),
    (OCTAVE_TEXT, "Octave's text format"),
    (b"Octave-1-L\0\2\0\0\0Hd", "Octave's binary format"),
    (gzip.compress(OCTAVE_TEXT), "gzip file whose content is in Octave's text format"),
    (gzip.compress(b"MATLAB 5.0 MAT-file"), "gzip file; unpack"),
    (lzma.compress(b"x"), "xz file"),
    *((pickle.dumps({"Hd": A}, protocol), "pickle") for protocol in range(6)),
    (pickle.dumps(0x1950A86A20F9469CFC6C, 2), "PyTorch"),
    (make_zip("h/data.pkl", "h/data/0"), "PyTorch"),
    (len(TENSORS).to_bytes(8, "little") + TENSORS + bytes(4), "safetensors"),
    (make_zip("[Content_Types].xml", "xl/workbook.xml"), "Excel"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "Excel"),
    (make_zip("data/a.mat"), "no .npy file in it (data/a.mat)"),
    (make_zip("Hd.npy")[:-30], "cut short"),
    (b"\x93NUMPY\1\0\x76\0{'descr'", "cut short"),
    (b"MATLAB 5.0 MAT-file, Platform", "cut short"),
    (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", "Git LFS"),
    (b"\n<!DOCTYPE html>\n<html>", "HTML"),
    (b'{"Hd": [[1, 2]]}', "JSON"),
    (b"frame,matrix,row,col,re,im\n0,Hd,0,0,1,0\n", "channel file"),
    (b" 1.0e+00 2.0e+00\n".ljust(126) + b"IM", "-ascii"),
    (bytes(200), "unknown"),
]


@pytest.mark.parametrize("name", ["a.mat", "a.npz"])
@pytest.mark.parametrize(("content", "cause"), FOREIGN, ids=[cause for _, cause in FOREIGN])
def test_a_format_that_is_not_read_is_named(name, content, cause):
    Path(name).write_bytes(content)
    assert cause in fail(name)
    with pytest.raises(SystemExit, match=f"cannot read {name}"):
        list_variables(name)


def test_v73_in_an_archive_or_cut_short():
    save_v73("a.mat", {"Hd": A})
    with tarfile.open("a.tar", "w", format=tarfile.USTAR_FORMAT) as archive:
        archive.add("a.mat")
    assert "tar archive" in fail("a.tar")
    whole = Path("a.mat").read_bytes()
    for size in (300, 600, len(whole) - 1):
        Path("a.mat").write_bytes(whole[:size])
        assert "v7.3 file that is cut short" in fail("a.mat")


def test_only_the_numbers_of_an_npz_are_read():
    others = {
        "objects": (np.array([A, None], object), "never unpickled"),
        "digits": (np.array([["1", "2"]]), "text"),
        "pairs": (np.array([("1", "2")], [("real", "U1"), ("imag", "U1")]), "records"),
        "spans": (np.array([[1, 2]], "m8[s]"), "times"),
    }
    np.savez("a.npz", Hd=A, **{name: array for name, (array, _) in others.items()})
    with zipfile.ZipFile("a.npz", "a") as archive:
        archive.writestr("broken.npy", "x")
        archive.writestr("short.npy", archive.read("Hd.npy")[:-1])
    assert np.array_equal(convert("a.npz")[0]["Hd"], A)
    causes = {name: cause for name, (_, cause) in others.items()}
    for name, cause in (causes | {"broken": "cannot be read", "short": "cut short"}).items():
        assert cause in fail(f"a.npz --map Hd={name}")


def test_only_the_numbers_of_an_hdf5_file_are_read():
    with h5py.File("other.h5", "w") as file:
        file["H"] = A
    with h5py.File("a.h5", "w") as file:
        file.update({"run/H": A, "run/note": "1", "run/far": h5py.ExternalLink("other.h5", "H")})
        file["run/loop"] = file["run"]
        file["run/codes"] = np.array([[104, 105]], "u4")
        file["run/codes"].attrs["Python.numpy.UnderlyingType"] = np.bytes_("str64")
    assert np.array_equal(take("a.h5", "run.H")[..., 0], A)
    causes = {"note": "text", "codes": "text", "far": "another file", "loop": "contains itself"}
    for name, cause in causes.items():
        assert cause in fail(f"a.h5 --map Hd=run.{name}")


def test_every_listed_name_means_one_variable():
    keys = ["h", "h'", "h.'", " h", "0", "a=b", "a:b", "my h", "h{1}", "x/y", "x.y", "line\nbreak"]
    Path("sub").mkdir()
    np.savez("a.npz", **{key: [[number]] for number, key in enumerate(keys)})
    np.savez("sub/a.npz", h=[[len(keys)]])
    with h5py.File("a.h5", "w") as file:
        file.update({key: [[100 + number]] for number, key in enumerate(keys)})
    files = "a.npz sub/a.npz a.h5"
    found = sorted(take(files, name).item().real for name in list_variables(files))
    assert found == [*range(len(keys) + 1), *range(100, 100 + len(keys))]
