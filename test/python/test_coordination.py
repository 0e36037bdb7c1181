# SPDX-License-Identifier: GPL-2.0-only
"""Coordination, handover and wrap-around in irs-fd-multi-cell, and their studies."""

import numpy as np
import pandas as pd
import pytest

from irsfd.studies.system.optimum import BS_TO_BS, ROUNDS, STARTS, Network
from test_system import GRID, SMALL, grid, result, run, system

JOINT = "--coordination=joint"


def seven(*flags):
    users = ["--dlUsers=3", "--ulUsers=3", "--duration=0.15"]
    return result("irs-fd-multi-cell", *SMALL, *users, *flags)


def fifth_percentile(network):
    return np.quantile([user["goodputMbps"] for user in network["users"]], 0.05)


@pytest.mark.parametrize(("cells", "exponent", "seed"), [(2, 2.2, 11), (3, 3.6, 13)])
def test_small_grids_come_near_a_centralized_search(cells, exponent, seed):
    network = Network(cells=cells, RngRun=seed, **{BS_TO_BS: exponent, STARTS: 12, ROUNDS: 6})
    scored, simulated = network.score(5)
    assert scored == pytest.approx(simulated, rel=1e-4)
    assert scored >= 0.95 * network.search(12, 5)


def test_joint_planning_beats_half_duplex_and_can_fall_back_to_it():
    plain, half, full = seven("--duplex=half"), seven(JOINT, "--duplex=half"), seven(JOINT)
    assert full["geometricMeanMbps"] >= 1.15 * plain["geometricMeanMbps"]
    assert full["geometricMeanMbps"] >= 0.97 * half["geometricMeanMbps"]
    assert fifth_percentile(full) >= fifth_percentile(plain)
    assert full["backhaulBitsPerFrame"] > half["backhaulBitsPerFrame"] > 0
    assert plain["backhaulBitsPerFrame"] == 0


@pytest.mark.parametrize("flags", [[], ["--duplex=half"], [JOINT, "--backhaulDelay=0.002"]])
def test_a_new_flow_fails_few_of_its_first_blocks(flags):
    assert 0 < pd.DataFrame(seven(*flags, "--duration=0.06")["cells"])["earlyBler"].mean() < 0.2


@pytest.mark.parametrize(
    "flags",
    [
        "--userCsiErrorDb=-15 --siCsiErrorDb=-40 --csiDelay=0.002 --speed=1",
        "--subBands=3 --link=nr --phaseBits=2 --txEvmDb=-30 --reconfigurationFrames=4",
        "--csi=learned --userCsiErrorDb=-20",
        "--irs=random --halfDuplexCells=1",
        "--irs=none",
        "--backhaulDelay=0.003 --scheduler=round-robin",
    ],
)
def test_coordination_works_with_the_other_features(flags):
    alone, joint = (
        grid(*flags.split(), "--duration=0.1", *more) for more in (["--backhaulDelay=0"], [JOINT])
    )
    assert joint["geometricMeanMbps"] > alone["geometricMeanMbps"]


@pytest.mark.parametrize("traffic", ["udp", "tcp"])
def test_roaming_users_change_cells_and_keep_their_traffic(traffic):
    flags = ["--handover=true", "--speed=60", "--duration=1", f"--traffic={traffic}"]
    network = grid(*flags, "--duplex=half", "--bandwidthHz=5e5")
    assert network["handovers"] >= 2
    assert min(user["goodputMbps"] for user in network["users"]) > 0
    assert grid("--duration=0.01")["handovers"] == 0


def test_wrap_around_takes_the_edge_cells_advantage():
    flags = ["--duplex=half"]
    assert (
        seven(*flags, "--wrapAround=true")["geometricMeanMbps"]
        < 0.9 * seven(*flags)["geometricMeanMbps"]
    )


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        ("--wrapAround=true", "whole rings"),
        ("--backhaulDelay=0.001", "--coordination=joint"),
        (f"{JOINT} --backhaulDelay=-1", "backhaulDelay"),
        (f"{JOINT} --solver=element-wise", "element-wise"),
        (f"{JOINT} --csi=learned --csiFromPilots=true --pilotSymbols=1", "csiFromPilots"),
        (f"{JOINT} --backhaulDelay=0.001 --{STARTS}=2", "Starts"),
    ],
)
def test_what_cannot_work_is_refused_by_name(flags, word):
    done = run("irs-fd-multi-cell", *GRID, *flags.split())
    assert (done.returncode, done.stdout) == (1, "")
    assert word in done.stderr


def test_the_studies_write_their_tables_and_plots(tmp_path):
    for part in ("joint", "limits"):
        system([f"--only={part}", f"--out={tmp_path}", "--seeds=1", *GRID, "--duration=0.02"])
    assert len(pd.read_csv(tmp_path / "joint.csv")) == 5
    assert len(pd.read_csv(tmp_path / "limits.csv")) == 44
    assert {path.stem for path in tmp_path.glob("*.png")} == {"spacing", "isolation", "backhaul"}
