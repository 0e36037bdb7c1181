# SPDX-License-Identifier: GPL-2.0-only
"""What was released still exists, and the files that it wrote still open whole."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import public_surface
from irsfd.campaign import Point, Results, Run
from irsfd.files import read_frames
from irsfd.scoring import score
from irsfd.store import find_program
from solving import solve

CHECKOUT = Path(__file__).parents[2]
RELEASE = CHECKOUT / "test/release"
FILES = RELEASE / "files"


def test_every_released_name_exists_with_its_default():
    released = set((RELEASE / "surface.txt").read_text().splitlines())
    present = public_surface.describe(CHECKOUT, find_program("irs-fd-cell").parent)
    assert sorted(released - present) == []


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
