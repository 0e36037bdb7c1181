# SPDX-License-Identifier: GPL-2.0-only
"""Runs of the methods that `fast` is compared with."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from irsfd.files import Frame, Matrix, read_frames, write_frames
from irsfd.scoring import check_feasible, score
from irsfd.studies.benchmark import cvxpy_peer, manifold_peer
from irsfd.studies.benchmark.bench import Bench, Run
from irsfd.studies.convex import Cell, Iterate

# CVXPY needs seconds for one sweep of a MIMO problem, so it gets two frames of two such sets.
_CVXPY_MIMO_FRAMES = 2
_CVXPY_MIMO_SETS = ("mimo-small", "mimo-paper")

_Solve = Callable[[Cell, Iterate, Iterate], Iterate]


@dataclass(frozen=True)
class PeerRun:
    name: str
    run: Run
    cut_short: bool = False


def make_start(cell: Cell, phases: Matrix) -> Iterate:
    """Full power, with regularized zero forcing."""
    dl, _, _ = cell.combine(phases)
    w = dl.conj().T @ np.linalg.inv(dl @ dl.conj().T + len(dl) * np.eye(len(dl)))
    return Iterate(phases, w / np.linalg.norm(w), np.ones(len(cell.ul_weights)))


def _read_starts(bench: Bench, name: str, solver: str, frames: int) -> Iterator[Frame]:
    path = bench.scratch / f"{name}-{solver}-{frames}-starts.csv"
    bench.measure(bench.get_channels(name), solver=solver, starts=path, frames=frames)
    return read_frames(path)


def _time(bench: Bench, name: str, frames: int, solve: _Solve) -> Run:
    """The peer gets our start of the paper's algorithm, and one of least SI, at no charge."""
    channels = bench.get_channels(name)
    ours = _read_starts(bench, name, "sca" if name.startswith("siso") else "element-wise", frames)
    quiet = read_frames(bench.get_least_si_starts(name))
    wsr, seconds = [], []
    for channel, start, least_si in zip(read_frames(channels), ours, quiet, strict=False):
        cell = Cell(channel)
        starts = cell.scale(start), make_start(cell, least_si["v"][:, 0])
        began = time.process_time()
        allocation = cell.unscale(solve(cell, *starts))
        seconds.append(time.process_time() - began)
        check_feasible(allocation)
        wsr.append(score(channel, allocation).wsr)
    return Run(list(range(len(wsr))), np.array(wsr), np.array(seconds))


def run_peers(bench: Bench, name: str, frames: int, time_limit: float) -> Iterator[PeerRun]:
    """Every peer that applies to a set, on its first frames."""
    siso = name.startswith("siso")
    for solver in ("sca", "element-wise") if siso else ("element-wise",):
        yield PeerRun(solver, bench.cold(name, solver=solver, frames=frames))
    exact = bench.cold(name, solver="element-wise", exactElementUpdate="true", frames=frames)
    yield PeerRun("element-wise, exact", exact)
    yield PeerRun(
        "Pymanopt + WMMSE",
        _time(
            bench, name, frames, lambda cell, ours, quiet: manifold_peer.solve(cell, quiet, ours)
        ),
    )
    if siso or name in _CVXPY_MIMO_SETS:
        _time(bench, name, 1, lambda cell, ours, _: cvxpy_peer.compile_programs(cell, ours))
        cuts = []

        def solve(cell: Cell, start: Iterate, _: Iterate) -> Iterate:
            point, cut = cvxpy_peer.solve(cell, start, time_limit)
            cuts.append(cut)
            return point

        run = _time(bench, name, frames if siso else min(frames, _CVXPY_MIMO_FRAMES), solve)
        yield PeerRun("CVXPY", run, any(cuts))


def write_plain_starts(bench: Bench, name: str) -> Path:
    """An allocation file of full power and zero forcing at the phases of least SI."""
    path = bench.scratch / f"{name}-plain-starts.csv"
    pairs = zip(
        read_frames(bench.get_channels(name)),
        read_frames(bench.get_least_si_starts(name)),
        strict=True,
    )
    cells = ((Cell(channel), start["v"][:, 0]) for channel, start in pairs)
    write_frames(path, (cell.unscale(make_start(cell, phases)) for cell, phases in cells))
    return path
