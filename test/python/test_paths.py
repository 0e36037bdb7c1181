# SPDX-License-Identifier: GPL-2.0-only
"""Paths as strings, the one way in which programs are found, and the frames that a plot counts."""

import json
import os
import subprocess

import numpy as np
import pandas as pd
import pytest

from irsfd import _frame_plot, plotting
from irsfd.campaign import CampaignError, Point, grid, run_campaign
from irsfd.files import read_frames, write_frames
from irsfd.store import find_program


@pytest.mark.parametrize("form", [str, os.fsencode])
def test_a_path_may_be_a_string(tmp_path, form):
    channels = tmp_path / "kan\u00e4le.csv"
    write_frames(form(channels), [{"Hd": [[1e-5]]}])
    assert [frame["Hd"] for frame in read_frames(form(channels))] == [1e-5]
    plotting.save(plotting.new_figure()[0], form(tmp_path / "a.svg"))
    assert "<svg" in (tmp_path / "a.svg").read_text()
    points = [Point("irs-fd-solve", {"channels": channels, "dlWeights": np.array([2])})]
    folder = form(find_program("irs-fd-solve").parent)
    results = run_campaign(points, [1], form(tmp_path / "runs"), bin_dir=folder, progress=None)
    assert list(results.table("meanWsr")["mean"]) == pytest.approx([2 * np.log2(1 + 10**0.6)])


def test_a_missing_file_or_folder_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"a\.csv"):
        next(read_frames(tmp_path / "a.csv"))
    with pytest.raises(FileNotFoundError, match=r"no/a\.csv"):
        write_frames(tmp_path / "no/a.csv", [{"Hd": [[1]]}])


def test_programs_are_sought_in_the_named_folder_and_then_on_the_path(tmp_path, monkeypatch):
    for name in ("own/a", "path/a", "path/b"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch(0o755)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("IRS_FD_BIN_DIR", "own")
    monkeypatch.setenv("PATH", str(tmp_path / "path"))
    assert [find_program(name) for name in "ab"] == [tmp_path / "own/a", tmp_path / "path/b"]
    with pytest.raises(CampaignError, match="no program b in own"):
        find_program("b", "own")


def test_a_campaign_refuses_what_it_could_not_do(tmp_path):
    points = [Point("irs-fd-cell")]
    with pytest.raises(CampaignError, match="limit"):
        grid("irs-fd-cell", dict.fromkeys("abc", range(1000)))
    for seeds, cause in ((range(10**12), "limit"), ([1.5], "whole")):
        with pytest.raises(CampaignError, match=cause):
            run_campaign(points, seeds, tmp_path)


@pytest.mark.parametrize("cell", ["--ulLoadMbps=2", "--ulUsers=0"])
def test_the_plots_residual_si_is_the_summarys(tmp_path, monkeypatch, cell):
    flags = [cell, "--ulX=-15", "--elements=20", "--duration=0.0505", "--warmUp=0"]
    command = [find_program("irs-fd-cell"), *flags, "--frames=f.csv", "--json=s.json"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    figures = []
    monkeypatch.setattr(_frame_plot, "save", lambda figure, _: figures.append(figure))
    _frame_plot.main([str(tmp_path / "f.csv")])
    (line,) = figures[0].axes[2].lines
    drawn_db = pd.Series(line.get_ydata(), line.get_xdata()).dropna()
    table = pd.read_csv(tmp_path / "f.csv").query("direction == 'dl'")
    sent_w = table.groupby("timeS")["powerW"].sum()[drawn_db.index]
    summary = json.loads((tmp_path / "s.json").read_text())
    mean = np.average(10 ** (drawn_db / 10), weights=sent_w)
    assert 10 * np.log10(mean) == pytest.approx(summary["residualSiDb"], abs=1e-3)
