# SPDX-License-Identifier: GPL-2.0-only
"""The benchmark's peers are sound, and its tables say what was measured. Nothing here is timed."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest

from irsfd.scoring import check_feasible, score
from irsfd.store import find_program
from irsfd.studies import nr_fit
from irsfd.studies.benchmark import __main__ as benchmark
from irsfd.studies.benchmark import cvxpy_peer, manifold_peer, peers, tables
from irsfd.studies.benchmark.bench import SETS, Bench, Run
from irsfd.studies.benchmark.peers import PeerRun
from irsfd.studies.convex import Cell, Iterate
from solving import draw, solve


def make_start(cell, seed=1):
    random = np.random.default_rng(seed)
    w = random.normal(size=cell.hd.T.shape) + 1j * random.normal(size=cell.hd.T.shape)
    phases = np.exp(2j * np.pi * random.random(len(cell.gt)))
    return Iterate(phases, w / np.linalg.norm(w), np.ones(len(cell.ul_weights)))


@pytest.fixture
def bench(tmp_path, monkeypatch):
    folder = find_program("irs-fd-solver-benchmark").parent
    monkeypatch.setenv("IRS_FD_BIN_DIR", str(folder))
    return Bench(folder, tmp_path, seed=1, frames=2, highest_effort=1)


def test_manifold_objective_and_gradient():
    channel = draw()[0]
    cell = Cell(channel)
    at = make_start(cell)
    assert manifold_peer.get_wsr(cell, at) == pytest.approx(score(channel, cell.unscale(at)).wsr)
    step = 1e-6 * make_start(cell, 2).v
    above, below = (manifold_peer.get_wsr(cell, replace(at, v=at.v + s)) for s in (step, -step))
    slope = np.vdot(manifold_peer.get_phase_gradient(cell, at), step).real
    assert slope == pytest.approx((above - below) / 2, rel=1e-6)


def test_wmmse_never_loses():
    cell = Cell(draw(seed=2)[0])
    points = [make_start(cell)]
    for _ in range(10):
        points.append(manifold_peer.run_wmmse(cell, points[-1]))
        check_feasible(cell.unscale(points[-1]))
    rises = np.diff([manifold_peer.get_wsr(cell, point) for point in points])
    assert rises[0] > 0.1
    assert rises.min() > -1e-9


@pytest.mark.parametrize("seed", [0, 3])
def test_fast_is_as_good_as_the_manifold_peer(tmp_path, seed):
    frames = draw(seed, frames=1)
    cell = Cell(frames[0])
    start = make_start(cell)
    peer = manifold_peer.get_wsr(cell, manifold_peer.solve(cell, start))
    assert peer > manifold_peer.get_wsr(cell, manifold_peer.run_wmmse(cell, start))
    assert peer < (1 + 1e-4) * solve(tmp_path, frames, effort=10)[0]["meanWsr"]


@pytest.mark.parametrize("sizes", [{"nt": 1, "nr": 1, "k": 1, "ul": 1}, {"nt": 2, "m": 2}])
def test_cvxpy_peer_climbs_and_keeps_to_its_limit(sizes):
    channel = draw(**sizes)[0]
    cell = Cell(channel)
    start = make_start(cell)
    point, cut = cvxpy_peer.solve(cell, start, time_limit=0)
    assert cut
    check_feasible(cell.unscale(point))
    assert score(channel, cell.unscale(point)).wsr > score(channel, cell.unscale(start)).wsr


def test_timed_solves_are_those_of_irs_fd_solve(bench, tmp_path):
    channels = bench.get_channels("mimo-small")
    for task in ("cold", "warm"):
        report, _ = solve(tmp_path, channels=channels, warm=task == "warm")
        assert bench.time(channels, task=task).wsr.mean() == pytest.approx(report["meanWsr"])


def test_a_ratio_needs_an_equal_rate(bench):
    ours = bench.cold("siso-paper")
    slower = Run(ours.frames, ours.wsr, 50 * ours.seconds)
    assert tables.compare(bench, "siso-paper", PeerRun("x", slower))["times faster"] == "50"
    better = replace(slower, wsr=1.1 * ours.wsr)
    assert tables.compare(bench, "siso-paper", PeerRun("x", better))["times faster"] == ""


def test_peers_start_where_our_algorithm_does(bench):
    def stay(cell, ours, least_si):
        return ours

    run = peers._time(bench, "mimo-small", 2, stay)
    assert run.wsr.mean() == pytest.approx(bench.climb("mimo-small")[0])


def test_the_nr_losses_are_those_of_the_fit():
    assert list(nr_fit.fit()["mean"]) == pytest.approx([1.4, 1.7, 2.2, 2.5], abs=0.1)


def test_shares_use_common_frames():
    run = Run([0, 1, 2], np.array([1.0, 2.0, 3.0]), np.ones(3))
    assert run.share_of({0: 2, 2: 6, 3: 100}) == 0.5


@pytest.mark.usefixtures("bench")
def test_every_set_gets_rows(capsys):
    assert benchmark.main(["--parts", "kernels", "cold", "--frames=1", "--highest-effort=1"]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if "portable" in line]
    assert {row[0] for row in rows} == {"portable", *SETS} - {"mimo-walk"}


@pytest.mark.usefixtures("bench")
def test_bad_input_is_named(tmp_path, capsys):
    assert benchmark.main([f"--channels={tmp_path}"]) == 1
    assert "siso-paper.csv" in capsys.readouterr().err
    (tmp_path / "best.csv").write_text("set,frame,wsr\nsiso-paper,0,many\n")
    assert benchmark.main([f"--channels={tmp_path}", f"--reference={tmp_path / 'best.csv'}"]) == 1
    assert "line 2" in capsys.readouterr().err


def test_the_library_example_trades_rate_by_weight():
    lines = subprocess.check_output([find_program("irs-fd-optimize")], text=True).splitlines()
    dl, ul = np.array([[float(line.split()[i].strip(",")) for i in (4, 6)] for line in lines]).T
    assert (np.diff(dl) > 0).all()
    assert (np.diff(ul) < 0).all()
    assert min(dl[0], ul[0]) > 5
