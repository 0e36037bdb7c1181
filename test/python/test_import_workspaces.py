# SPDX-License-Identifier: GPL-2.0-only
"""Whole MATLAB workspaces give the same names and numbers in every version."""

import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
from scipy.sparse import csc_array

from importing_files import convert, fail, list_variables, take
from matlab_files import VERSIONS, Complex, Function, Level5, Object, Structs, cells

A = np.array([[1 + 2j, 0, 3], [0, -4j, 5]])
B = np.arange(8.0).reshape(2, 4)
INTEGERS = np.array([[1, -2, 3], [4, 5, -6]], "i2")

WORKSPACE = {
    "label": Object("string"),
    "dense": A,
    "narrow": A.astype("c8"),
    "samples": Complex(INTEGERS, 2 * INTEGERS),
    "counts": np.array([[70000, 1]], "u4"),
    "mask": A.real > 0,
    "thin": csc_array(A),
    "thin_real": csc_array(A.real),
    "thin_mask": csc_array(A.real > 0),
    "thin_zeros": csc_array((2, 3)),
    "none": np.zeros((0, 3)),
    "no_cells": np.empty((0, 0), object),
    "note": "text",
    "notes": ["one", "three"],
    "rate": Function(),
    "log": Object("table"),
    "lookup": Object("containers.Map"),
    "one": [A],
    "like": [A, csc_array(2 * A), INTEGERS],
    "grid": cells([A, 2 * A, 3 * A], [4 * A, 5 * A, 6 * A]),
    "mixed": ["name", A, Object("datetime"), B, np.zeros((0, 0)), [B, 2 * B], [A, B]],
    "cfg": {"when": Object("datetime"), "f": Function(), "link": {"H": A}, "runs": [A, -A]},
    "users": Structs(
        [{"H": A, "G": A, "id": "a", "in": {"H": B}}, {"H": -A, "G": B, "id": "b", "in": {"H": -B}}]
    ),
    "drops": [{"H": A}, {"H": 3 * A}],
}
# The frames of each name in the listing
NUMBERS = {
    "dense": [A],
    "narrow": [A],
    "samples": [INTEGERS * (1 + 2j)],
    "counts": [[[70000, 1]]],
    "mask": [[[1, 0, 1], [0, 0, 1]]],
    "thin": [A],
    "thin_real": [A.real],
    "thin_mask": [[[1, 0, 1], [0, 0, 1]]],
    "thin_zeros": [0 * A],
    "one": [A],
    "like": [A, 2 * A, INTEGERS],
    "grid": [A, 4 * A, 2 * A, 5 * A, 3 * A, 6 * A],
    "mixed{2}": [A],
    "mixed{4}": [B],
    "mixed{6}": [B, 2 * B],
    "mixed{7}{1}": [A],
    "mixed{7}{2}": [B],
    "cfg.link.H": [A],
    "cfg.runs": [A, -A],
    "users.H": [A, -A],
    "users.in.H": [B, -B],
    "users(1).G": [A],
    "users(2).G": [B],
    "drops.H": [A, 3 * A],
}
OTHERS = {
    "label": "class string",
    "none": "0 x 3  is empty",
    "no_cells": "empty cell",
    "note": "text",
    "notes": "text",
    "rate": "function handle",
    "log": "class table",
    "lookup": "class containers.Map",
    "mixed{1}": "text",
    "mixed{3}": "class datetime",
    "mixed{5}": "0 x 0  is empty",
    "cfg.when": "class datetime",
    "cfg.f": "function handle",
    "users.id": "text",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=VERSIONS)
def save(request):
    return lambda workspace: VERSIONS[request.param]("w.mat", workspace)


def assert_frames(name, frames, file="w.mat"):
    assert np.array_equal(take(file, name), np.stack(frames, axis=-1)), name


def test_every_listed_name_gives_its_numbers_or_its_reason(save):
    save(WORKSPACE)
    listing = list_variables("w.mat")
    assert listing.keys() == {f"w.mat:{name}" for name in NUMBERS | OTHERS}
    for name, frames in NUMBERS.items():
        shape = np.shape(frames[0]) + ((len(frames),) if frames[1:] else ())
        assert listing[f"w.mat:{name}"] == " x ".join(map(str, shape))
        assert_frames(f"w.mat:{name}", frames)
    for name, reason in OTHERS.items():
        assert reason in listing[f"w.mat:{name}"]
        assert ("no user" if " x " in reason else reason) in fail(f"w.mat --map Hd={name}")


def test_parts_of_stacks_have_matlabs_indices(save):
    save(WORKSPACE)
    for name, matrix in {
        "grid{2}": 4 * A,
        "grid{1,3}": 3 * A,
        "grid{2, 2}'": 5 * A.conj().T,
        "one{1}": A,
        "users(2).H": -A,
        "users(1,2).in.H.'": -B.T,
        "cfg(1).runs{2}": -A,
        "drops{2}.H": 3 * A,
    }.items():
        assert_frames(name, [matrix])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("grid{0}", "2 x 3, counted from 1"),
        ("grid{7}", "2 x 3, counted from 1"),
        ("grid{3,1}", "2 x 3, counted from 1"),
        ("grid{1,}", "2 x 3, counted from 1"),
        ("grid{end}", "not a field or an index"),
        ("dense(1)", "only cells and structs"),
        ("cfg.absent", "cfg has no field absent"),
        ("cfg", "holds a struct"),
        ("mixed", "not alike"),
        ("users.G", "not alike"),
        ("users.H{2}", "index those first"),
        ("rate.workspace", "function handle"),
        ("__function_workspace__", "no variable"),
        ("#subsystem#.MCOS", "no variable"),
    ],
)
def test_a_wrong_name_is_explained(save, name, cause):
    save(WORKSPACE)
    assert cause in fail(f"w.mat --map Hd={name}")


def test_cells_of_cells_are_sub_bands_and_frames(save):
    save({"Hd": [[A, 2 * A, 3 * A], [4 * A, 5 * A, 6 * A]]})
    frames = [frame["Hd"] for frame in convert("w.mat --sub-bands")]
    assert np.array_equal(frames, np.arange(1, 7).reshape(2, 3, 1, 1) * A)


def test_empty_matrices_leave_out_the_surface(save):
    save({"Hd": A, "Hr": np.zeros((2, 0)), "Gt": np.zeros((0, 3))})
    assert [frame.keys() for frame in convert("w.mat")] == [{"Hd"}]


@pytest.mark.parametrize(
    "other", ["text", Function(), Object("table"), {"x": A}, ["a", "b"], np.zeros((0, 0))]
)
def test_our_name_on_something_else_is_passed_over(save, other, capsys):
    save({"Q": other, "Hd": A})
    assert np.array_equal(convert("w.mat")[0]["Hd"], A)
    assert "passed over w.mat:Q" in capsys.readouterr().err


def test_a_link_is_never_passed_over(save):
    save({"Hd": A, "Gt": Object("gpuArray"), "Hr": Object("gpuArray")})
    assert "Gt holds an object of class gpuArray" in fail("w.mat")
    save({"Hd": A, "Gt": A, "Hr": Object("gpuArray")})
    assert "lacks Hr" in fail("w.mat")
    save({"Hd": A, "Gt": [A, B], "Hr": [A, B]})
    assert "not alike" in fail("w.mat")
    save({"Hd": Object("string")})
    assert "Hd holds an object of class string" in fail("w.mat")


def test_other_numbers_with_our_names_can_be_left_out(save):
    save({"C": A, "Q": np.array([[16.0]]), "Cu": B})
    words = "w.mat --map Cd=C --map Hd=0"
    assert "Taken by name: Q, Cu" in fail(words)
    assert convert(words + " --map Q=0 --map Cu=0")[0].keys() == {"Gt", "Hr", "Hd"}


def test_a_variable_is_spoken_for_by_its_cells(save):
    save({"Hr": [A, 2 * A]})
    assert_frames("Hr{2}", [2 * A])


def test_a_file_stands_for_its_only_numbers(save):
    save({"w": "text", "H": A})
    assert_frames("w.mat:H", [A])
    assert "holds text" in fail("w.mat --map Hd=w")
    save({"note": "text", "H": A})
    assert_frames("w", [A])
    save({"w": {"H": A}})
    assert_frames("w", [A])
    save({"H": Object("gpuArray"), "snr": B})
    assert "several" in fail("w.mat --map Hd=w")


@pytest.mark.parametrize(
    ("compress", "place", "cause"),
    [
        (False, 0, "has a damaged header"),  # In the type of the variable
        (False, 16, "unknown class"),
        (False, 48, "unknown type"),
        (True, 8, "has a damaged header"),  # In zlib's header
        (True, -1, "compressed data are damaged"),  # In the checksum
    ],
)
def test_a_damaged_variable_costs_only_itself(compress, place, cause, capsys):
    writer = Level5(compress=compress)
    damaged = bytearray(writer.pack("x", A))
    damaged[place] ^= 0x70
    writer.write("w.mat", [writer.pack("y", B), damaged, writer.pack("Hd", A)])
    assert np.array_equal(convert("w.mat")[0]["Hd"], A)
    assert cause in fail("w.mat --map Hd=x") + capsys.readouterr().err


def test_the_checksum_covers_cells():
    writer = Level5(compress=True)
    packed = writer.pack("H", [A, A])
    writer.write("w.mat", [packed[:-1] + bytes([packed[-1] ^ 1])])
    assert "compressed data are damaged" in fail("w.mat --map Hd=H{1}")


def test_a_damaged_cell_costs_only_itself():
    writer = Level5()
    packed = bytearray(writer.pack("c", [INTEGERS, B]))
    packed[packed.index(b"\x0a\0\0\0\0\0\0\0")] = 99  # The class of the first cell
    writer.write("w.mat", [packed])
    assert "unknown class 99" in fail("w.mat --map Hd=c{1}")
    assert_frames("c{2}", [B])


def test_damaged_parts_of_v73_cost_only_themselves():
    VERSIONS["v7.3"]("w.mat", {"c": [A, A, B], "thin": csc_array(A), "x": A})
    with h5py.File("w.mat", "r+") as file:
        file["c"][0, 0] = h5py.Reference()
        file["c"][1, 0] = file["c"].ref
        file["thin/ir"][0] = 2
        file["x"].id.write_direct_chunk((0, 0), b"not deflated")
    assert "cannot be read" in fail("w.mat --map Hd=c{1}")
    assert "contains itself" in fail("w.mat --map Hd=c{2}")
    assert "sparse matrix are damaged" in fail("w.mat --map Hd=thin")
    assert "cannot read x" in fail("w.mat --map Hd=x")
    assert_frames("c{3}", [B])


@pytest.mark.parametrize("options", [{"format": "4"}, {}, {"do_compression": True}])
def test_a_channel_that_is_cut_anywhere_is_refused(options):
    scipy.io.savemat("w.mat", {"Hd": A}, **options)
    first = Path("w.mat").stat().st_size
    scipy.io.savemat("w.mat", {"Hd": A, "Gt": A, "Hr": A[:, :2]}, **options)
    whole = Path("w.mat").read_bytes()
    for size in {*range(1, len(whole))} - {first}:  # A cut between variables leaves a sound file.
        Path("w.mat").write_bytes(whole[:size])
        error = fail("w.mat")
        if size > 128:
            assert "cut short" in error or "lacks Hr" in error
    Path("w.mat").write_bytes(whole[: first + 4])
    assert "may have lost matrices" in fail("w.mat")
    assert_frames("Hd", [A])


def test_level_4_under_any_suffix():
    scipy.io.savemat("w.dat", {"note": "text", "thin": csc_array(A), "B": B}, format="4")
    assert "text" in fail("w.dat --map Hd=note")
    assert_frames("thin", [A], "w.dat")
    assert_frames("B", [B], "w.dat")


@pytest.mark.parametrize("name", ["w.npz", "w.h5", "w"])
def test_the_suffix_does_not_matter(save, name):
    save({"H": [A, 2 * A]})
    Path("w.mat").rename(name)
    assert_frames("H", [A, 2 * A], name)


def test_a_header_cannot_claim_more_than_is_read():
    writer = Level5()
    sizes = np.array([2, 3], "<i4").tobytes()
    for value, claim, cause in [
        (A, [1 << 20, 1 << 20], "too large"),
        (A, [1, 1], "do not fit its shape"),
        (A, [3, 3], "its shape needs 9"),
        (cells([B] * 3, [B] * 3), [1 << 20, 1 << 20], "cells and fields"),
    ]:
        packed = writer.pack("Hd", value).replace(sizes, np.array(claim, "<i4").tobytes(), 1)
        writer.write("w.mat", [packed])
        assert cause in fail("w.mat")


@pytest.mark.skipif(not shutil.which("octave"), reason="Octave is not installed")
@pytest.mark.parametrize("form", ["-v6", "-v7", "-hdf5"])
def test_octaves_workspaces(form):
    scipy.io.savemat("given.mat", {"A": A, "B": B})
    script = f"""load given.mat; grid = cell(2, 6); for k = 1:12, grid{{k}} = k * A; end
        mixed = {{'text', A, B}}; users = struct('H', {{A, -A}}, 'G', {{A, B}}); none = zeros(2, 0);
        s.mask = sparse(true(2, 3)); s.thin = sparse(A); s.values = int8(B); steps = 1:2:5;
        k = {{1, 2}}; clear A B; save {form} w.mat"""
    subprocess.run(["octave", "--no-gui", "--quiet", "--eval", script], check=True)
    numbers = {
        "grid": [k * A for k in range(1, 13)],
        "mixed{2}": [A],
        "mixed{3}": [B],
        "users.H": [A, -A],
        "users(1).G": [A],
        "users(2).G": [B],
        "s.mask": [np.ones((2, 3))],
        "s.thin": [A],
        "s.values": [B],
        "steps": [[[1, 3, 5]]],
        "k": [[[1]], [[2]]],
    }
    listing = list_variables("w.mat")
    assert listing.keys() == {f"w.mat:{name}" for name in (*numbers, "mixed{1}", "none")}
    assert listing["w.mat:none"] == "2 x 0  is empty"
    assert "text" in fail("w.mat --map Hd=mixed{1}")
    for name, frames in (numbers | {"grid{2,3}": [6 * A], "grid._03": [4 * A]}).items():
        assert_frames(name, frames)
    assert_frames("users.G._1", [B])
    if form == "-hdf5":
        assert_frames("ss", [B])  # As version 1.1 listed s.values


def test_many_cells_and_large_ones(save):
    many = [k * A for k in range(300)]
    large = np.arange(30000.0).reshape(150, 200)
    save({"c": [many, large, "text", A]})
    assert_frames("c{1}", many)
    assert_frames("c{2}", [large])
    assert_frames("c{4}", [A])
