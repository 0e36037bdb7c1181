# SPDX-License-Identifier: GPL-2.0-only
"""What was released still exists, and the files that it wrote still open whole."""

import importlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io

import irsfd
import public_surface
from irsfd._exchange.exporting import main as export
from irsfd._frame_plot import main as plot
from irsfd.campaign import Point, Results, Run
from irsfd.files import read_frames
from irsfd.scoring import score
from irsfd.store import find_program
from python_signatures import describe_call
from solving import solve

CHECKOUT = Path(__file__).parents[2]
RELEASE = CHECKOUT / "test/release"
FILES = RELEASE / "files"
INCLUDE_DIR = find_program("irs-fd-cell").parents[1] / "include"
SIGNATURES = [
    line
    for path in sorted(RELEASE.glob("signatures-*.txt"))
    for line in path.read_text().splitlines()
]


def test_every_released_name_exists_with_its_default():
    released = set((RELEASE / "surface.txt").read_text().splitlines())
    present = public_surface.describe(CHECKOUT, find_program("irs-fd-cell").parent)
    assert sorted(released - present) == []


@pytest.mark.parametrize("name", ["benchmark", "figures", "hardware", "system"])
def test_a_study_runs_under_its_released_name(name):
    command = [sys.executable, "-m", f"irsfd.{name}", "--help"]
    assert subprocess.check_output(command, text=True).startswith("usage:")


@pytest.mark.parametrize("name", ["convex", "nr_fit", "hardware.cases", "system.calibration"])
def test_a_study_imports_under_its_released_name(name):
    old, new = (importlib.import_module(f"{home}.{name}") for home in ("irsfd", "irsfd.studies"))
    assert old.__file__ == new.__file__


def find_broken_lines(include_dir, lines):
    """Those of some lines of C++ that do not compile against the headers in a folder."""
    body = "".join(f"namespace n{n} {{ {line} }}\n" for n, line in enumerate(lines))
    source = f'#include "ns3/irs-fd-module.h"\n#line 1 "released"\n{body}'
    command = ["g++", "-xc++", "-std=c++17", "-w", "-fsyntax-only", "-I/usr/include/eigen3"]
    done = subprocess.run(
        [*command, f"-I{include_dir}", "-"], input=source, capture_output=True, text=True
    )
    numbers = {int(n) for n in re.findall(r"^released:(\d+):\d+: error", done.stderr, re.MULTILINE)}
    assert numbers or done.returncode == 0, done.stderr
    return [lines[number - 1] for number in sorted(numbers)]


def test_every_released_declaration_still_compiles():
    assert len(SIGNATURES) > 1000
    assert find_broken_lines(INCLUDE_DIR, SIGNATURES) == []


def test_a_changed_declaration_would_be_noticed(tmp_path):
    # Each is a header, its text before and after, and a word of the line that must then fail.
    changes = [
        ("meter", "AddBytes(uint32_t", "AddBytes(uint64_t", "&C::AddBytes"),
        ("meter", "GetGoodputMbps() const", "GetGoodputMbps()", "&C::GetGoodputMbps"),
        ("core-helper", "delay = MilliSeconds(10)", "delay", ".AddRemoteHost()"),
        ("scheduler", "size_t flow{0};", "size_t flow{0}; double first{0};", "offsetof(C, weight)"),
        ("scheduler", "virtual void NotifyAttached", "void NotifyAttached", "NotifyAttached("),
        ("scheduler", "    DOWNLINK,", "    NEITHER, DOWNLINK,", "Direction::UPLINK"),
        ("hardware", "double txNoise", "float txNoise", "::txNoise"),
        ("link", "GetMaxBitsPerSymbol() const;", "GetMaxBitsPerSymbol() const = 0;", "abstract"),
    ]
    shutil.copytree(INCLUDE_DIR / "ns3", tmp_path / "ns3")
    for name, before, after, _ in changes:
        header = tmp_path / f"ns3/irs-fd-{name}.h"
        assert before in header.read_text()
        header.write_text(header.read_text().replace(before, after))
    broken = find_broken_lines(tmp_path, SIGNATURES)
    assert [word for *_, word in changes if not any(word in line for line in broken)] == []


@pytest.mark.parametrize(
    ("later", "compatible"),
    [
        (lambda channel, v=None, *, threads=1, more=0: 0, True),
        (lambda channel, v=None, threads=1: 0, True),
        (lambda channel, start=None, v=None, *, threads=1: 0, False),
        (lambda channels, v=None, *, threads=1: 0, False),
        (lambda channel, v=None, *, threads=2: 0, False),
        (lambda channel, v=None, *, threads=1, more: 0, False),
        (lambda channel, *, v=None, threads=1: 0, False),
    ],
)
def test_a_changed_python_call_would_be_noticed(later, compatible):
    released = set(describe_call("f", lambda channel, v=None, *, threads=1: 0))
    assert (released <= set(describe_call("f", later))) == compatible


@pytest.mark.parametrize("name", ["full", "half"])
@pytest.mark.parametrize("suffix", [".npz", ".mat"])
def test_a_released_export_is_what_is_exported_today(tmp_path, name, suffix):
    export([str(FILES / f"{name}.csv"), "-o", str(tmp_path / f"now{suffix}")])
    load = np.load if suffix == ".npz" else scipy.io.loadmat
    then, now = load(FILES / f"{name}{suffix}"), load(tmp_path / f"now{suffix}")
    matrices = [key for key in then if not key.startswith("__")]
    assert {"v", "W", "p"} <= set(matrices)
    for key in matrices:
        np.testing.assert_array_equal(now[key], then[key], strict=True)


def test_a_released_export_gives_the_released_rates():
    stored = json.loads((FILES / "full.json").read_text())["frames"]
    rates = irsfd.evaluate(read_frames(FILES / "channels.csv"), dict(np.load(FILES / "full.npz")))
    assert rates.wsr == pytest.approx([frame["wsr"] for frame in stored])


def test_a_released_frame_trace_is_drawn_and_keeps_its_columns(tmp_path):
    plot([str(FILES / "frames.csv"), "-o", str(tmp_path / "frames.png")])
    assert (tmp_path / "frames.png").read_bytes().startswith(b"\x89PNG")
    flags = ["--elements=4", "--duration=0.003", f"--frames={tmp_path / 'now.csv'}"]
    subprocess.run([find_program("irs-fd-cell"), *flags], check=True, stdout=subprocess.DEVNULL)
    then, now = (list(pd.read_csv(path)) for path in (FILES / "frames.csv", tmp_path / "now.csv"))
    assert now[: len(then)] == then


@pytest.mark.parametrize("name", ["full", "half"])
def test_a_released_allocation_opens_as_a_start(tmp_path, name):

    stored = json.loads((FILES / f"{name}.json").read_text())
    flags = {"channels": FILES / "channels.csv", "duplex": name, "start": FILES / f"{name}.csv"}
    result, allocations = solve(tmp_path, **flags)
    assert len(allocations) == len(stored["frames"]) == 2
    for now, then in zip(result["frames"], stored["frames"], strict=True):
        assert now["wsr"] >= then["wsr"] * (1 - 1e-6)


def test_released_files_give_the_released_rates_in_python():
    stored = json.loads((FILES / "full.json").read_text())["frames"]
    frames = zip(read_frames(FILES / "channels.csv"), read_frames(FILES / "full.csv"), strict=True)
    assert [score(*frame).wsr for frame in frames] == pytest.approx([f["wsr"] for f in stored])


def test_a_released_campaign_gives_its_table():
    stored = pd.read_csv(FILES / "campaign/results.csv")
    runs = sorted((FILES / "campaign/runs").glob("*/*/result.json"))
    point = Point("irs-fd-cell", {})
    results = Results([[Run(point, n, path.parent, None) for n, path in enumerate(runs)]], 0)
    table = results.table()
    assert list(table.metric) == list(stored.metric)
    np.testing.assert_allclose(table["mean"], stored["mean"])
    assert set(table.columns) <= set(stored.columns)
