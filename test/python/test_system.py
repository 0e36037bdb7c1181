# SPDX-License-Identifier: GPL-2.0-only
"""irs-fd-multi-cell, irs-fd-mixed-traffic, irs-fd-map and utils/system.sh, run as a user would."""

import json
import math
import subprocess

import numpy as np
import pandas as pd
import pytest

from irsfd.store import find_program
from irsfd.studies.system.__main__ import main as system
from irsfd.studies.system.scheduling import measure_fairness

SMALL = ["--txAntennas=2", "--rxAntennas=2", "--elements=20", "--bandwidthHz=2e6"]
GRID = [*SMALL, "--cells=3", "--dlUsers=2", "--ulUsers=1"]
CHANNEL = "--ns3::irsfd::IrsFdGeometricChannel"
NO_FADING = f"{CHANNEL}::RicianFactor=150"


def run(program, *flags):
    command = [find_program(program), *flags]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def result(program, *flags):
    done = run(program, *flags, "--json=/dev/stdout")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def grid(*flags):
    return result("irs-fd-multi-cell", *GRID, "--duration=0.2", *flags)


def mixed(*flags):
    return result("irs-fd-mixed-traffic", *SMALL, *flags)


def test_the_default_is_seven_cells_of_twenty_users():
    users = pd.DataFrame(result("irs-fd-multi-cell", *SMALL, "--duration=0.005")["users"])
    assert list(users.groupby(["cell", "direction"]).size()) == [10] * 14
    middle = users[users["cell"] == 0]
    assert np.hypot(middle["x"], middle["y"]).max() < 60 / math.sqrt(3)


def test_users_add_up_to_cells_and_the_run_number_fixes_them():
    first = grid("--speed=1")
    sums = pd.DataFrame(first["users"]).groupby(["direction", "cell"])["goodputMbps"].sum()
    for direction in ("dl", "ul"):
        key = f"{direction}GoodputMbps"
        assert [cell[key] for cell in first["cells"]] == pytest.approx(list(sums[direction]))
        assert first[key] == pytest.approx(sums[direction].sum())
        assert first[key] > 1
    assert grid("--speed=1")["users"] == first["users"]
    assert grid("--speed=1", "--RngRun=2")["users"] != first["users"]


def test_only_the_named_cells_are_half_duplex():
    cells = grid("--halfDuplexCells=1", "--siDb=-120", "--fullPower")["cells"]
    assert [cell["fullDuplexShare"] > 0 for cell in cells] == [True, False, True]


def test_neighbours_cost_the_middle_cell_goodput():
    alone = grid("--duplex=half", "--cells=1")["cells"][0]
    among = grid("--duplex=half", "--cells=7")["cells"][0]
    assert among["dlGoodputMbps"] < 0.8 * alone["dlGoodputMbps"]


def test_a_light_load_is_carried_quickly():
    light = grid("--duplex=half", "--dlLoadMbps=0.5", "--ulLoadMbps=0.5", "--duration=2")
    assert light["dlGoodputMbps"] == pytest.approx(3, rel=0.15)
    assert light["ulGoodputMbps"] == pytest.approx(1.5, rel=0.2)
    assert all(1 <= user["delayMs"] < 30 for user in light["users"])


def test_a_cell_holds_more_terminals_than_the_default_limit():
    assert len(grid("--cells=1", "--dlUsers=150", "--duration=0.005")["users"]) == 151


def test_calls_get_through_beside_files_and_bulk():
    found = mixed("--loadMbps=2", "--fileBytes=10000", "--duration=1")
    calls = [flow for flow in found["flows"] if flow["kind"] == "call"]
    assert len(calls) == 16
    for call in calls:
        assert call["offeredMbps"] == pytest.approx(0.064)
        assert call["goodputMbps"] == pytest.approx(0.064, rel=0.06)
    assert found["call"]["delay95Ms"] < 30
    assert found["files"]["goodputMbps"] == pytest.approx(found["files"]["offeredMbps"], rel=0.15)
    assert found["bulk"]["goodputMbps"] > 2


def test_files_queue_as_the_pollaczek_khinchine_formula_says():
    user = ["--dlUsers=1", "--ulUsers=0", "--speed=0", "--bandwidthHz=0.5e6", "--elements=0"]
    # The formula's server never idles with work waiting, as TCP does after a drop.
    user.append("--ns3::FqCoDelQueueDisc::Target=100s")
    capacity = mixed(*user, "--dlMix=bulk", "--duration=3")["bulk"]["goodputMbps"]
    load = f"--loadMbps={capacity / 2}"
    files = mixed(*user, "--dlMix=files", load, "--fileBytes=20000", "--duration=60")["files"]
    service_ms = 160 / capacity
    # Poisson arrivals, a fixed service time and half the capacity give half that time in the queue.
    assert files["delayMs"] == pytest.approx(1.5 * service_ms, rel=0.15)


def test_files_that_never_arrive_still_count():
    files = mixed("--dlMix=files", "--ulUsers=0", "--bsPowerDbm=-100", "--duration=1")["files"]
    assert files["goodputMbps"] == 0
    assert files["delayMs"] == pytest.approx(500, rel=0.25)


@pytest.mark.parametrize("extra", [[], ["--txEvmDb=-15"]])
def test_the_map_at_a_user_is_that_users_sinr(extra):
    flags = [*GRID, NO_FADING, "--siDb=-120", "--fullPower", "--frame=20", *extra]
    cells = result("irs-fd-map", *flags, "--pixels=1")["cells"]
    assert any(cell["ul"] for cell in cells)
    # Above 0 dB, a user's own stream must be the strongest.
    users = [user for cell in cells for user in cell["dl"] if user["sinrDb"] > 0]
    assert users
    for user in users:
        place = [f"--centreX={user['x']!r}", f"--centreY={user['y']!r}"]
        there = result("irs-fd-map", *flags, "--pixels=1", *place)
        assert there["sinrDb"] == [[pytest.approx(user["sinrDb"], abs=0.01)]]


def test_a_map_with_one_antenna_and_no_surface_is_the_path_loss():
    flags = ["--txAntennas=1", "--dlUsers=1", "--ulUsers=0", "--irs=none", NO_FADING]
    found = result("irs-fd-map", *flags, "--pixels=4", "--width=40", "--centreX=7")
    assert found["x"] == [-8, 2, 12, 22]
    x, y = np.meshgrid(found["x"], found["y"])
    one_metre_db = 20 * math.log10(299792458 / 2.4e9 / (4 * math.pi))
    expected = 26 + 80 + one_metre_db - 18 * np.log10(x**2 + y**2 + 2**2)
    assert np.array(found["sinrDb"]) == pytest.approx(expected, abs=0.01)


def test_an_uplink_frame_has_phases_but_an_empty_map():
    flags = [*GRID, "--duplex=half", "--frame=21", "--pixels=1"]
    found = result("irs-fd-map", *flags)
    assert found["sinrDb"] == [[None]]
    assert np.ptp(found["cells"][0]["phasesDeg"]) > 90
    assert "empty" in run("irs-fd-map", *flags).stdout
    assert "nothing to map" in run("irs-fd-map", "--dlUsers=0", "--ulUsers=0").stderr


def test_phases_come_in_the_surfaces_rows_and_steps():
    found = result("irs-fd-map", *GRID, "--elements=60", "--phaseBits=2", "--pixels=1")
    phases = np.array(found["cells"][0]["phasesDeg"])
    assert phases.shape == (10, 6)
    assert set(np.round(phases.ravel(), 6) % 360) == {0, 90, 180, 270}


@pytest.mark.parametrize(
    ("program", "flag", "cause"),
    [
        ("multi-cell", "--cells=0", "cells"),
        ("multi-cell", "--cells=9000", "--cells"),
        ("multi-cell", "--spacing=-1", "spacing"),
        ("multi-cell", "--halfDuplexCells=7", "halfDuplexCells"),
        ("multi-cell", "--dlX=3", "dlX"),
        ("multi-cell", "--dlLoadMbps=-1", "dlLoadMbps"),
        ("multi-cell", "--duration=0", "duration"),
        ("multi-cell", "--solver=sca", "sca"),
        ("mixed-traffic", "--dlMix=call,video", "video"),
        ("mixed-traffic", "--ulMix=", "ulMix"),
        ("mixed-traffic", "--loadMbps=-1", "loadMbps"),
        ("mixed-traffic", "--fileBytes=0", "fileBytes"),
        ("map", "--pixels=0", "pixels"),
        ("map", "--probes=0", "probes"),
        ("map", "--width=0", "width"),
        ("map", "--frame=4e9", "frame"),
        ("map", f"{CHANNEL}::DirectLossModel=ns3::RandomPropagationLossModel", "random"),
    ],
)
def test_bad_input_is_named_and_leaves_no_output(tmp_path, program, flag, cause):
    done = run(f"irs-fd-{program}", flag, f"--json={tmp_path / 'out.json'}")
    assert done.returncode == 1
    assert cause in done.stderr
    assert len(done.stderr.splitlines()) == 1
    assert not list(tmp_path.iterdir())


def study(folder, part, *flags):
    system([f"--only={part}", f"--out={folder}", "--seeds=1", *flags])
    return pd.read_csv(folder / f"{part}.csv")


def test_the_cells_study_keeps_users_that_got_nothing(tmp_path):
    summary = study(tmp_path, "cells", *GRID, "--duration=0.05", "--uePowerDbm=-100")
    assert len(pd.read_csv(tmp_path / "cells-users.csv")) == 3 * 2 * 9
    uplink = summary[summary["direction"] == "ul"]
    assert list(uplink["starvedShare"]) == [1] * 3
    assert list(uplink["medianDelayMs"]) == [math.inf] * 3
    assert summary.loc[summary["direction"] == "dl", "meanMbps"].min() > 0
    assert (tmp_path / "cells.png").exists()


def test_the_traffic_study_covers_each_scheduler_and_load(tmp_path):
    table = study(tmp_path, "traffic", *SMALL, "--duration=0.05")
    assert len(table[table["metric"] == "bulk.goodputMbps"]) == 16
    assert (tmp_path / "traffic.png").exists()


def test_the_map_study_writes_the_programs_map(tmp_path):
    table = study(tmp_path, "map", *GRID, "--pixels=3", "--centreY=100").query("duplex == 'full'")
    direct = result("irs-fd-map", *GRID, "--pixels=3", "--centreY=100")
    point = table[np.isclose(table["x"], direct["x"][0]) & np.isclose(table["y"], direct["y"][2])]
    assert list(point["sinrDb"]) == pytest.approx([direct["sinrDb"][2][0]])
    assert len(pd.read_csv(tmp_path / "phases.csv")) == 2 * 3 * 20
    assert {path.name for path in tmp_path.glob("*.png")} == {"map.png", "phases.png"}


def test_fairness_is_measured_within_each_direction():
    def measure(dl, ul):
        users = [("dl", mbps) for mbps in dl] + [("ul", mbps) for mbps in ul]
        return measure_fairness({"users": [{"direction": d, "goodputMbps": g} for d, g in users]})

    found = measure([1, 3], [10, 10])
    assert (found["dlLeastOverMean"], found["ulLeastOverMean"]) == (0.5, 1)
    assert found["sumLogMbps"] == pytest.approx(math.log(300))
    assert measure([0, 3], [0])["sumLogMbps"] == -math.inf


def test_the_scheduling_studies_share_their_saturated_run(tmp_path):
    flags = [*SMALL, "--dlUsers=4", "--ulUsers=4", "--duration=0.5"]
    fairness = study(tmp_path, "fairness", *flags).set_index("scheduler")
    assert fairness["sumLogMbps"].idxmax() == "proportional-fair"
    fair = fairness.loc["proportional-fair"]
    stability = study(tmp_path, "stability", *flags)
    least = fair["dlLeastOverMean"] * fair["dlMbps"] / 4
    assert list(stability["dlLoadMbps"]) == pytest.approx([0.9 * least] * 2)
    assert list(stability["duration"]) == [0.5, 1.5]


def test_the_benchmark_grows_one_thing_at_a_time(tmp_path):
    flags = [*SMALL, "--dlUsers=1", "--ulUsers=1", "--duration=0.02"]
    table = study(tmp_path, "scaling", *flags).set_index("case")
    assert list(table["cells"]) == [1, 1, 1, 1, 7, 19]
    assert list(table["elements"]) == [20, 20, 200, 20, 20, 20]
    assert table["cpuSeconds"].min() > 0
    assert 5 < table["peakMemoryMb"]["base"] < table["peakMemoryMb"]["19x cells"] < 500


def test_a_study_refuses_to_fix_what_it_compares(tmp_path):
    with pytest.raises(SystemExit, match="sets --duplex itself"):
        study(tmp_path, "cells", "--duplex=half")
