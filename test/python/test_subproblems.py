# SPDX-License-Identifier: GPL-2.0-only
"""The optimum of each convex subproblem of sca and element-wise, against CVXPY."""

import json
import subprocess

import numpy as np
import pytest

from irsfd.files import read_frames
from irsfd.scoring import Setup, score
from irsfd.store import find_program, format_value
from irsfd.studies import convex

TOLERANCE = 1e-4

SISO = {"txAntennas": 1, "rxAntennas": 1, "dlUsers": 1, "ulUsers": 1}
SMALL = {"txAntennas": 4, "rxAntennas": 3, "dlUsers": 3, "ulUsers": 2, "elements": 30, "siDb": -60}
UNEQUAL = {"dlWeights": [0.2, 0.5, 0.9], "ulWeights": [0.8, 0.3]}

# CVXPY warns of its own 1 x 1 complex constants, and when Clarabel stops a little short of 1e-8.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def run(program, **flags):
    arguments = [f"--{name}={format_value(value)}" for name, value in flags.items()]
    subprocess.run([find_program(program), *arguments], check=True, stdout=subprocess.DEVNULL)


def pose(folder, seed, cell, problem, start, penalty=100):
    """Draws a drop, finds a reference with the `start` flags, and solves the subproblems there."""
    files = {"channels": folder / "channels.csv", "start": folder / "start.csv"}
    run("irs-fd-link", RngRun=seed, drops=1, solve=False, saveChannels=files["channels"], **cell)
    solve = {"channels": files["channels"], "output": files["start"], "solver": "element-wise"}
    run("irs-fd-solve", **(solve | problem | start))
    run("irs-fd-subproblems", json=folder / "optima.json", penalty=penalty, **files, **problem)

    setup = Setup(
        dl_weights=problem.get("dlWeights", 0.5), ul_weights=problem.get("ulWeights", 0.5)
    )
    channel, allocation = (next(read_frames(path)) for path in files.values())
    posed = convex.Cell(channel, setup, problem.get("fullPower", False))
    optima = json.loads((folder / "optima.json").read_text())
    return posed, posed.scale(allocation), optima, score(channel, allocation, setup).wsr


def to_point(dumped):
    scalars = (dumped[key] for key in ("bsPower", "ulPower", "betaDl", "betaUl", "betaBs"))
    return convex.ScaPoint(np.array(dumped["reflection"]) @ [1, 1j], *scalars)


@pytest.mark.parametrize(
    ("seed", "cell", "problem", "irs"),
    [
        (1, {"elements": 400, "siDb": -55, "ulX": -15}, {}, "si-only"),
        (2, {"elements": 200, "siDb": -60}, {}, "random"),
        (3, {"elements": 200, "siDb": -40, "ulX": -15}, {"fullPower": True}, "si-only"),
        (4, {"elements": 50, "siDb": -70}, {"dlWeights": [0.9], "ulWeights": [0.2]}, "random"),
    ],
)
def test_cone_program(tmp_path, seed, cell, problem, irs):
    posed, start, optima, wsr = pose(
        tmp_path, seed, SISO | cell, problem, {"irs": irs, "fullPower": True}
    )
    rounds = optima["cone"]
    assert rounds[0]["objective"] == pytest.approx(wsr, rel=1e-9)
    references = [convex.ScaPoint.tight(posed, start.v, 1, 1), *map(to_point, rounds[1:-1])]
    for reference, ours in zip(references, rounds[1:], strict=True):
        theirs, _ = convex.solve_cone(posed, reference)
        assert ours["objective"] == pytest.approx(theirs, rel=TOLERANCE)
    assert rounds[-1]["objective"] > wsr * (1 + 100 * TOLERANCE)


@pytest.mark.parametrize(
    ("seed", "cell", "problem"),
    [
        (1, SMALL, {}),
        (2, SMALL | {"ulX": -15}, UNEQUAL),
        (3, SMALL | {"ulX": -15, "siDb": -40}, {"fullPower": True}),
        (4, SISO | {"siDb": -80}, {}),
        (5, {"ulX": -15}, {}),
    ],
)
def test_precoder_program(tmp_path, seed, cell, problem):
    # The reference serves other weights, so that it is not the optimum itself.
    users = cell.get("dlUsers", 6)
    elsewhere = {"fullPower": True, "irs": "random", "maxIterations": 1}
    elsewhere["dlWeights"] = list(np.geomspace(0.5, 0.01, users))
    posed, start, optima, wsr = pose(tmp_path, seed, cell, problem, elsewhere)
    ours = optima["precoder"]
    theirs, _ = convex.solve_precoders(posed, start)
    assert ours["objective"] == pytest.approx(theirs, rel=TOLERANCE)
    assert ours["objective"] - wsr == pytest.approx(theirs - wsr, rel=0.01)
    assert ours["recoveredWsr"] >= ours["objective"] - 1e-9


@pytest.mark.parametrize("penalty", [100, 0.1, 0])
@pytest.mark.parametrize(
    ("seed", "cell", "problem", "irs"),
    [
        (1, SMALL | {"ulX": -15}, UNEQUAL, "random"),
        (2, SISO | {"elements": 100, "siDb": -60, "ulX": -15}, {}, "si-only"),
        (3, {"ulX": -15}, {}, "random"),
    ],
)
def test_element_program(tmp_path, seed, cell, problem, irs, penalty):
    held = {"fullPower": True, "irs": irs, "maxIterations": 2}
    posed, start, optima, wsr = pose(tmp_path, seed, cell, problem, held, penalty)
    for m in (0, 17):
        program = convex.ElementProgram(posed, start, m, penalty)
        theirs, _ = program.solve()
        ours = complex(*optima["elements"][m])
        assert abs(ours) <= 1 + 1e-12
        assert program.evaluate(start.v[m]) == pytest.approx(wsr, rel=1e-7)
        assert program.evaluate(ours) == pytest.approx(theirs, rel=TOLERANCE / 100)
        # One element adds little to the WSR, so also check that no nearby point adds more.
        turns = ours * np.exp([-1e-5j, 1e-5j])
        assert program.evaluate(ours) >= max(map(program.evaluate, turns)) - 1e-11
