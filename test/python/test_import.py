# SPDX-License-Identifier: GPL-2.0-only
"""irsfd import and export, on files from each writer, and the conversion of traced paths."""

import io
import shutil
import subprocess
import zipfile

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from importing_files import convert
from irsfd._exchange import exporting, importing
from irsfd.raytracing import sum_paths
from matlab_files import save_v73
from solving import draw, refuse, solve

FRAMES = draw(frames=3)
FIRST = {name: np.stack([frame[name] for frame in FRAMES]) for name in FRAMES[0]}
LAST = {name: np.moveaxis(array, 0, -1) for name, array in FIRST.items()}
G, H, D = (FRAMES[0][name] for name in ("Gt", "Hr", "Hd"))


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_same(frames, expected):
    assert [frame.keys() for frame in frames] == [frame.keys() for frame in expected]
    for frame, wanted in zip(frames, expected, strict=True):
        assert all(np.array_equal(frame[name], wanted[name]) for name in wanted)


def save_hdf5(path):
    with h5py.File(path, "w") as file:
        file.update(FIRST)


WRITERS = {
    "plain.mat": lambda path: scipy.io.savemat(path, LAST),
    "packed.mat": lambda path: scipy.io.savemat(path, LAST, do_compression=True),
    "v73.mat": lambda path: save_v73(path, LAST),
    "a.h5": save_hdf5,
    "a.npz": lambda path: np.savez_compressed(path, **FIRST),
}


@pytest.mark.parametrize("name", WRITERS)
def test_our_names_need_no_map(tmp_path, name):
    WRITERS[name](name)
    assert_same(convert(name), FRAMES)
    assert "irsfd import" in refuse(tmp_path, channels=name, output="x.csv")


@pytest.mark.parametrize("form", ["-v6", "-v7", "-hdf5"])
def test_octaves_files_and_transposes(form):
    if not shutil.which("octave"):
        pytest.skip("Octave is not installed")
    scipy.io.savemat("given.mat", {"G": G, "H": H, "D": D})
    script = f"load given.mat; h_r = H'; s.d = D.'; save {form} a.mat G h_r s"
    subprocess.run(["octave", "--no-gui", "--quiet", "--eval", script], check=True)
    frames = convert("a.mat --map Gt=G --map Hr=h_r' --map Hd=s.d.'")
    assert_same(frames, [{"Gt": G, "Hr": H, "Hd": D}])


def test_a_file_for_each_matrix_and_user():
    scipy.io.savemat("bs-ris.mat", {"H": G})
    for user in (0, 1):
        scipy.io.savemat(f"u{user}.mat", {"H": LAST["Hr"][user].conj()})
    words = "bs-ris.mat u0.mat u1.mat --map Gt=bs-ris --map Hr=u0.mat:H' --map Hr=u1:H' --map Hd=0"
    expected = [{"Gt": G, "Hr": frame["Hr"], "Hd": 0 * D} for frame in FRAMES]
    assert_same(convert(words + " --axes Hr=rf"), expected)


def test_other_kinds_of_array():
    cells = np.empty(3, object)
    cells[:] = list(FIRST["Hr"])
    small = np.arange(6, dtype=np.uint8).reshape(2, 3)
    scipy.io.savemat(
        "a.mat", {"Hr": cells, "Hd": small, "Gt": scipy.sparse.csc_array(G), "note": "x"}
    )
    assert_same(convert("a.mat"), [{"Gt": G, "Hr": f["Hr"], "Hd": small} for f in FRAMES])
    np.save("Hd.npy", LAST["Hd"].astype(">c16"))
    assert_same(convert("Hd.npy --frame-axis LAST --map hd=Hd"), [{"Hd": f["Hd"]} for f in FRAMES])


def test_sub_bands_and_gain(tmp_path):
    frames = draw(frames=2, bands=4)
    np.savez("a.npz", **{name: [frame[name] for frame in frames] for name in frames[0]})
    assert_same(convert("a.npz --sub-bands"), frames)
    shutil.copy("out.csv", "in.csv")
    exporting.main(["in.csv", "--output", "b.mat"])
    assert scipy.io.loadmat("b.mat")["Gt"].shape == (6, 3, 4, 2)
    assert_same(convert("b.mat --sub-bands"), frames)
    weaker = convert("b.mat --sub-bands --gain-db -20")
    plain, _ = solve(tmp_path, frames, irs="random")
    scaled, _ = solve(tmp_path, weaker, irs="random", noiseDbm=-100)
    assert scaled["meanWsr"] == pytest.approx(plain["meanWsr"], rel=1e-4)


def test_cascades_keep_every_product():
    down = H[:, :, None] * G
    up = FRAMES[0]["Gr"] * FRAMES[0]["Fr"].T[:, None]
    np.savez("a.npz", down=down, up=up, unlike=down + down[::-1, ::-1])
    (frame,) = convert("a.npz --map Cd=down --map Hd=0 --axes urc")
    assert frame["Hr"][:, :, None] * frame["Gt"] == pytest.approx(down, rel=1e-12, abs=0)
    (frame,) = convert("a.npz --map Cu=up --map Fd=0 --axes urc")
    assert frame["Gr"] * frame["Fr"].T[:, None] == pytest.approx(up, rel=1e-12, abs=0)
    with pytest.raises(SystemExit, match="do not share"):
        convert("a.npz --map Cd=unlike --map Hd=0 --axes urc")


def test_allocations_go_back(tmp_path):
    _, allocations = solve(tmp_path, FRAMES)
    for name in ("a.mat", "a.npz"):
        exporting.main(["out.csv", "--output", name])
    assert np.array_equal(scipy.io.loadmat("a.mat")["W"][:, :, 2], allocations[2]["W"])
    assert np.array_equal(np.load("a.npz")["p"][1], allocations[1]["p"].real)


class Trap:
    def __reduce__(self):
        return open, ("unpickled", "w")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a.mat", r"(?s)--map.*a.mat:G  6 x 3"),
        ("a.mat --map Gt=G --map Hr=h --map Hd=D", r"(?s)Hr, of shape \(6, 2\).*a.mat:h  6 x 2"),
        ("a.mat --map Gt=G --map Hr=h'", "lacks Hd; give --map"),
        ("a.mat --map Hd=none", "no variable 'none'"),
        ("a.mat --map Hx=D", "one of Gt"),
        ("a.mat --map Hd=bad", "NaN"),
        ("a.mat --map Hd=text", "not a numeric"),
        ("a.mat --map Hd=D --axes rr", "--axes"),
        ("cut.mat --map Hd=G", "cut.mat"),
        ("trap.npy --map Hd=trap", "never unpickled"),
        ("huge.npz", "too large"),
        ("huge.h5", "too large"),
        ("wide.npz", "limit is 256"),
        ("absent.mat", "absent.mat"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(tmp_path, words, cause):
    scipy.io.savemat("a.mat", {"G": G, "h": H.T, "D": D, "bad": D * np.nan, "text": "x"})
    (tmp_path / "cut.mat").write_bytes((tmp_path / "a.mat").read_bytes()[:300])
    np.save("trap.npy", np.array([Trap()]))
    for name, shape in (("huge", (10**7, 200, 200)), ("wide", (1, 300))):
        header = io.BytesIO()  # With no data, so that reading them would fail in another way
        np.lib.format.write_array_header_1_0(
            header, {"descr": "<c16", "fortran_order": False, "shape": shape}
        )
        with zipfile.ZipFile(f"{name}.npz", "w") as archive:
            archive.writestr("Hd.npy", header.getvalue())
    with h5py.File("huge.h5", "w") as file:
        file.create_dataset("Hd", (10**7, 200, 200), float, chunks=True)
    before = set(tmp_path.iterdir())
    with pytest.raises(SystemExit, match=cause):
        convert(words)
    assert set(tmp_path.iterdir()) == before


def test_an_input_is_never_replaced():
    np.savez("a.npz", Hd=D)
    with pytest.raises(SystemExit, match="also an input"):
        importing.main(["a.npz", "--output", "a.npz"])


def test_traced_paths_add_with_their_whole_delays():
    # Two rays 10 ns apart add at multiples of 100 MHz, and cancel midway. The third is padding.
    gains, delays_s = [[[1e-3, 1e-3, 5]]], [[[2.5e-9, 12.5e-9, -1]]]
    links = sum_paths(gains, delays_s, [2.4e9, 2.45e9, 2.5e9])
    assert links[:, 0, 0] == pytest.approx([2e-3, 0, -2e-3j], abs=1e-12)
