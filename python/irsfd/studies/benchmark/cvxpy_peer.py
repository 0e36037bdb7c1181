# SPDX-License-Identifier: GPL-2.0-only
"""The two algorithms of Qiu et al., arXiv:2306.14102, with each subproblem solved by CVXPY."""

import itertools
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from irsfd.files import Matrix
from irsfd.studies.convex import (
    Cell,
    ElementProgram,
    Iterate,
    ScaPoint,
    solve_cone,
    solve_precoders,
)

_TOLERANCE = 1e-3
_MAX_ITERATIONS = 200
_PENALTY = 100


def _successive_approximation(cell: Cell, phases: Matrix) -> Iterator[Iterate]:
    """Algorithm 1."""
    point, last = ScaPoint.tight(cell, phases, 1, 1), -np.inf
    for _ in range(_MAX_ITERATIONS):
        value, point = solve_cone(cell, point)
        amplitude = np.sqrt(np.clip(point.bs_power, 0, 1))
        yield Iterate(point.v, np.full((1, 1), amplitude, complex), np.clip([point.ul_power], 0, 1))
        if value - last < _TOLERANCE:
            return
        last = value


def _element_wise(cell: Cell, point: Iterate) -> Iterator[Iterate]:
    """Algorithm 2."""
    last = -np.inf
    for _ in range(_MAX_ITERATIONS):
        value, point = solve_precoders(cell, point)
        yield point
        if value - last < _TOLERANCE:
            return
        last = value
        for m in range(len(point.v)):
            phases = point.v.copy()
            phases[m] = np.exp(1j * np.angle(ElementProgram(cell, point, m, _PENALTY).solve()[1]))
            point = replace(point, v=phases)
            yield point


def _iterate(cell: Cell, start: Iterate) -> Iterator[Iterate]:
    siso = start.w.size == 1 and cell.fd.size == 1
    return _successive_approximation(cell, start.v) if siso else _element_wise(cell, start)


def compile_programs(cell: Cell, start: Iterate) -> Iterate:
    """Solve each kind of subproblem once, so that a timed run finds them compiled."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        list(itertools.islice(_iterate(cell, start), 2))
    return start


def solve(cell: Cell, start: Iterate, time_limit: float) -> tuple[Iterate, bool]:
    """The last iterate, and whether the time limit cut the run short."""
    end = time.process_time() + time_limit
    point, cut = start, False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # CVXPY's notes on inaccurate solutions
        try:
            for iterate in _iterate(cell, start):
                point = iterate
                if cut := time.process_time() > end:
                    break
        except ArithmeticError:
            pass  # With one direction all but off the subproblem degenerates; the run is over.
    return replace(point, v=np.exp(1j * np.angle(point.v))), cut
