# SPDX-License-Identifier: GPL-2.0-only
"""Channel files as people save them, and the manual's export snippets."""

import random
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io

from irsfd.files import read_frames, write_frames
from solving import command, draw, peak_memory_mb, refuse, solve

SNIPPETS = Path(__file__).parents[2] / "doc/source/snippets"


def cells(edit):
    """Apply an edit to each entry's list of cells."""

    def apply(text):
        header, *lines = text.splitlines()
        return "".join(f"{x}\n" for x in [header, *(",".join(edit(x.split(","))) for x in lines)])

    return apply


def indices(edit):
    return cells(lambda c: [edit(c[0]), c[1], edit(c[2]), edit(c[3]), *c[4:]])


def shuffle(text):
    header, *lines = text.splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    return "".join([header, *lines])


def european(text):
    return text.replace(",", ";").replace(".", ",")


def quoted(text):
    return re.sub(r"[^,\n]+", r'"\g<0>"', text)


FORMS = {
    **{
        f"{code}, mark {bool(mark)}": lambda t, code=code, mark=mark: (mark + t).encode(code)
        for code in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff")
    },
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "CR": lambda t: t.replace("\n", "\r"),
    "no last line break": str.rstrip,
    "semicolons and decimal commas": european,
    "quoted decimal commas": lambda t: quoted(t).replace(".", ","),
    "tabs": lambda t: t.replace(",", "\t"),
    "aligned": lambda t: t.replace(",", "   "),
    "quotes after a mark": lambda t: "\ufeff" + quoted(t),
    "upper case": str.upper,
    "lower case": str.lower,
    "spaces": lambda t: t.replace(",", " ,\u00a0"),
    "blank lines": lambda t: t.replace("\n", "\n\n,,,,,\n  \n"),
    "trailing commas": lambda t: t.replace("\n", ",\n"),
    "title": lambda t: ('Kan\u00e4le, 19" rack\n# 2.4 GHz\nsep=,\n' + t + "% end\n").encode(
        "cp1252"
    ),
    "header as a comment": lambda t: "# " + t,
    "joined files": lambda t: t.replace(
        "\n1,Gt,0,0", "\n\ufeffframe,matrix,row,col,re,im\n1,Gt,0,0"
    ),
    "reversed columns": lambda t: "".join(",".join(x.split(",")[::-1]) + "\n" for x in t.split()),
    "extra columns": lambda t: cells(lambda c: ["7", *c, '"a, ""b""\nc"'])(
        "," + t.replace("\n", ",note\n", 1)
    ),
    "rows in any order": shuffle,
    "indices as 3.0": indices(lambda index: f"{index}.0"),
    "indices as 3e+00": indices(lambda index: f"{int(index):.18e}"),
    "indices from 1": indices(lambda index: str(int(index) + 1)),
    "typeset minus": lambda t: t.replace("-", "\u2212"),
    "all at once": lambda t: european(shuffle(t)).upper().replace("\n", "\r\n").encode("utf-16"),
}


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """A clean file's text, and the allocation file that it gives."""
    folder = tmp_path_factory.mktemp("clean")
    solve(folder, draw())
    return (folder / "in.csv").read_text(), (folder / "out.csv").read_text()


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_same_result(tmp_path, clean, form):
    saved = FORMS[form](clean[0])
    (tmp_path / "in.csv").write_bytes(saved if isinstance(saved, bytes) else saved.encode())
    solve(tmp_path)
    assert (tmp_path / "out.csv").read_text() == clean[1]
    np.testing.assert_equal(list(read_frames(tmp_path / "in.csv")), draw())


def test_python_reads_an_allocation_as_matlab_counts_it(tmp_path):
    lines = ["P;1;1;0,5", "P;2;1;0,25", "ORDER;1;1;2", "ORDER;2;1;1"]
    text = "Frame;Matrix;Row;Col;Re;Im\r\n" + "".join(f"1;{line};0\r\n" for line in lines)
    (tmp_path / "a.csv").write_text(text, encoding="utf-16")
    expected = {"p": [[0.5], [0.25]], "order": [[1], [0]]}
    np.testing.assert_equal(list(read_frames(tmp_path / "a.csv")), [expected])


def test_python_reads_any_matrices_that_it_writes(tmp_path):
    banded = draw(bands=2)[0]
    first = {"H": [[1e300, 2]], "Hr": banded["Hr"], "Gt": banded["Gt"][0], "h": [[1], [2j]]}
    frames = [first, first | {"v": np.ones((6, 1)), "W": np.ones((2, 3, 2))}]
    write_frames(tmp_path / "a.csv", frames)
    with pytest.warns(UserWarning, match="'H' is no matrix"):
        found = list(read_frames(tmp_path / "a.csv"))
    for frame, expected in zip(found, frames, strict=True):
        assert list(frame) == list(expected)
        assert all(np.array_equal(frame[name], expected[name]) for name in frame)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("0,,Hd,0,0,1,0 0,,Hr,0,0,1,0 0,,Hr,1,0,1,0", "line 4: Hr ends at row 1"),
        ("0,0,Hd,0,0,1,0 0,1,Hd,0,0,1,0 1,0,W,0,0,1,0", "W of frame 1, band 1, is missing"),
        (" ".join(f"0,,m{n},0,0,1,0" for n in range(1025)), "line 1026.*limit of 1024"),
        ("0,,H,0,0,1,0 0,,H,99999,99999,1,0", "limit"),
    ],
    ids=["shapes", "sub-bands", "names", "entries"],
)
def test_python_names_a_files_fault(tmp_path, lines, cause):
    (tmp_path / "a.csv").write_text(
        "\n".join(["frame,band,matrix,row,col,re,im", *lines.split(), ""])
    )
    with pytest.raises(ValueError, match=cause):
        next(read_frames(tmp_path / "a.csv"))


@pytest.mark.parametrize("later", [[[np.nan]], [[1, 2]], [], "text"])
def test_python_writes_nothing_that_cannot_be_read(tmp_path, later):
    with pytest.raises(ValueError, match=r"Hd|frame 1"):
        write_frames(tmp_path / "a.csv", [{"Hd": [[1]]}, {"Hd": later}])
    assert not list(tmp_path.iterdir())


def test_pandas_round_trip_keeps_sub_bands(tmp_path):
    frames = draw(bands=2)
    for frame in frames:
        frame["Q"] = frame["Q"][0]
    expected, _ = solve(tmp_path, frames)
    table = pd.read_csv(tmp_path / "in.csv")
    table.sort_values("re").to_csv(tmp_path / "in.csv")
    assert solve(tmp_path)[0]["frames"] == expected["frames"]


def test_fault_in_the_last_frame_is_found_with_its_line(tmp_path, clean):
    lines = clean[0].splitlines()
    (tmp_path / "in.csv").write_text("\r\n".join([*lines, lines[-2], ""]), encoding="utf-16")
    cause = f"line {len(lines) + 1}: matrix Q of frame 1 has row 1, col 0 twice"
    assert cause in refuse(tmp_path)


def test_numpy_snippet(tmp_path, clean):
    runpy.run_path(SNIPPETS / "export_channels.py")["export_channels"](tmp_path / "in.csv", draw())
    solve(tmp_path)
    assert (tmp_path / "out.csv").read_text() == clean[1]


def test_sample_file_and_scoring_snippet(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(SNIPPETS, tmp_path / "snippets"))
    subprocess.run(command(channels="channels.csv", output="allocation.csv"), check=True)
    runpy.run_path("score_allocation.py")
    gain = abs(2e-5 - 1e-5j) + 2 * 0.004 * 5e-4
    expected = 0.5 * np.log2(1 + gain**2 * 10 ** ((26 + 80) / 10))
    assert float(capsys.readouterr().out) == pytest.approx(expected, rel=1e-4)


def test_octave_snippet(tmp_path, clean):
    first, second = draw()
    scipy.io.savemat(tmp_path / "frames.mat", {"first": first, "second": second})
    script = "load frames.mat; export_channels('in.csv', [first, second])"
    octave = ["octave-cli", "--norc", "--no-history", "--path", SNIPPETS, "--eval", script]
    subprocess.run(octave, cwd=tmp_path, check=True)
    solve(tmp_path)
    assert (tmp_path / "out.csv").read_text() == clean[1]


@pytest.mark.parametrize("bands", [None, 3])
def test_python_files_round_trip(tmp_path, bands):
    first, second = draw(bands=bands)
    frames = [first, first, first | {"Hd": second["Hd"]}]
    write_frames(tmp_path / "in.csv", frames)
    np.testing.assert_equal(list(read_frames(tmp_path / "in.csv")), frames)

    lines = (tmp_path / "in.csv").read_text().splitlines(keepends=True)
    (tmp_path / "in.csv").write_text("".join(lines[:-1]))
    with pytest.raises(ValueError, match=r"matrix Hd of frame 2.* is missing"):
        list(read_frames(tmp_path / "in.csv"))


@pytest.mark.parametrize("order", [list, reversed])
def test_memory_does_not_grow_with_the_frames(tmp_path, order):
    write_frames(tmp_path / "in.csv", draw(frames=1, nt=1, nr=0, k=1, ul=0, m=200))
    header, *lines = (tmp_path / "in.csv").read_text().splitlines(keepends=True)
    frame = "".join("#" + line[1:] for line in lines)
    peaks = []
    for count in (400, 4000):
        with (tmp_path / "in.csv").open("w") as file:
            file.write(header)
            file.writelines(frame.replace("#", str(number)) for number in order(range(count)))
        paths = {name: tmp_path / f"{name}.out" for name in ("output", "json")}
        peaks.append(peak_memory_mb(command(channels=tmp_path / "in.csv", irs="none", **paths)))
    for path in tmp_path.iterdir():
        path.unlink()
    # Holding the longer file's values would take 23 MB more.
    assert peaks[1] < peaks[0] + 3
