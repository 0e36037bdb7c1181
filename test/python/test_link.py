# SPDX-License-Identifier: GPL-2.0-only
"""irs-fd-link, and the figures that are drawn from it."""

import json
import os
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from irsfd.campaign import run_campaign
from irsfd.files import read_frames
from irsfd.store import find_program
from irsfd.studies.figures.catalogue import FIGURES
from irsfd.studies.figures.render import draw, tabulate

SISO = ["--txAntennas=1", "--rxAntennas=1", "--dlUsers=1", "--ulUsers=1", "--elements=40"]


def run(program, *arguments):
    command = [find_program(program), *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def solve(program, *arguments):
    ended = run(program, "--json=/dev/stdout", *arguments)
    assert ended.returncode == 0, ended.stderr
    return json.loads(ended.stdout)


def get_wsrs(output):
    return [frame["wsr"] for frame in output["frames"]]


def draw_channels(path, *arguments):
    assert run("irs-fd-link", "--solve=false", f"--saveChannels={path}", *arguments).returncode == 0
    return list(read_frames(path))


def test_saved_channels_give_the_same_rates(tmp_path):
    path = tmp_path / "channels.csv"
    options = ["--solver=sca", "--duplex=half"]
    drawn = solve("irs-fd-link", *SISO, *options, "--drops=3", f"--saveChannels={path}")
    replayed = solve("irs-fd-solve", *options, f"--channels={path}")
    assert get_wsrs(drawn) == pytest.approx(get_wsrs(replayed), rel=1e-9)
    assert drawn["meanWsr"] == pytest.approx(np.mean(get_wsrs(drawn)))


def test_the_run_number_fixes_the_drops():
    first, again, other = (
        get_wsrs(solve("irs-fd-link", *SISO, "--irs=random", "--drops=3", f"--RngRun={seed}"))
        for seed in (1, 1, 2)
    )
    assert first == again
    assert len({*first, *other}) == 6


def test_a_walk_changes_slowly_and_drops_do_not(tmp_path):
    def get_change(*arguments):
        first, second = draw_channels(tmp_path / "channels.csv", *SISO, *arguments)
        return np.linalg.norm(second["Hr"] - first["Hr"]) / np.linalg.norm(first["Hr"])

    assert get_change("--drops=1", "--frames=2") == 0
    assert 0 < get_change("--drops=1", "--frames=2", "--speed=1") < 0.1
    assert get_change("--drops=2") > 0.5


def test_a_flat_run_owns_up_to_a_narrow_null():
    def has_note(*arguments):
        ended = run("irs-fd-link", *SISO, "--siDb=-70", "--ulX=-15", "--drops=2", *arguments)
        assert ended.returncode == 0
        return "over the real bandwidth" in ended.stdout

    assert has_note()
    assert not has_note("--bandwidthHz=1e3")
    assert not has_note("--duplex=half")


@pytest.mark.parametrize(
    ("argument", "cause"),
    [
        ("--drops=0", "--drops"),
        ("--ulWeight=-1", "--ulWeight"),
        ("--solve=false", "--saveChannels"),
        ("--csiDelay=0.001", "irs-fd-cell"),
        ("--ns3::irsfd::IrsFdSurface::PhaseBits=1", "no effect in this program; use --phaseBits"),
        ("--solver=sca", "one antenna and one user"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(tmp_path, argument, cause):
    ended = run("irs-fd-link", argument, f"--json={tmp_path / 'out.json'}")
    assert ended.returncode == 1
    assert cause in ended.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("figure", FIGURES, ids=lambda figure: figure.name)
def test_each_figure_is_tabulated_and_drawn(tmp_path, figure):
    setting = figure.setting
    if "drops" in setting.flags:
        setting = replace(setting, flags=setting.flags | {"drops": 2, "maxIterations": 2})
    small = replace(
        figure,
        setting=replace(setting, seeds_per_batch=min(2, setting.seeds_per_batch)),
        axis=replace(figure.axis, values=figure.axis.values[:1]),
        curves=figure.curves[-2:],
    )
    table = tabulate(small, 1, partial(run_campaign, store=tmp_path, progress=None))
    assert len(table) == 2 * 2 * 2
    assert (table["drops"] == 2).all()
    assert table["mean"].between(table["ci95_low"], table["ci95_high"]).all()
    assert table["mean"].max() > 0
    draw(small, table, tmp_path / "figure.png")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_algorithm_2_is_drawn_with_its_start_and_the_exact_update(tmp_path):
    [figure] = [figure for figure in FIGURES if figure.number == 10]
    setting = replace(figure.setting, flags=figure.setting.flags | {"drops": 1, "maxIterations": 2})
    small = replace(
        figure, setting=setting, axis=replace(figure.axis, values=(50,)), curves=figure.curves[:3]
    )
    table = tabulate(small, 1, partial(run_campaign, store=tmp_path, progress=None))
    published, start, exact = table.query("solver == 'element-wise'")["mean"][:3]
    assert 0 < start < published < exact
    assert set(table.query("solver == 'fast'")["curve"]) == {"Optimized"}


def test_one_flag_picks_one_figure(tmp_path):
    def make(figure):
        command = [sys.executable, "-m", "irsfd.studies.figures", "--quick", "--out", tmp_path]
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2] / "python")}
        return subprocess.run([*command, "--figure", figure], env=environment, capture_output=True)

    assert b"duplex-vs-si" in make("12").stderr
    assert make("7").returncode == 0
    assert [path.name for path in tmp_path.glob("*.png")] == ["rates-vs-elements.png"]
    table = pd.read_csv(tmp_path / "rates-vs-elements.csv")
    downlink = table.query("solver == 'sca' and curve == 'Downlink' and elements <= 200")
    for _, rows in downlink.groupby("geometry"):
        assert rows["mean"].is_monotonic_increasing
    assert set(table["unit"]) == {"bit/s/Hz"}
