# SPDX-License-Identifier: GPL-2.0-only
"""Pymanopt's conjugate gradient over the phases, alternating with WMMSE over precoders and powers.

All UL users must have the same weight, which makes their sum rate one log-determinant.
"""

from dataclasses import replace

import numpy as np
import pymanopt

from irsfd.files import Matrix
from irsfd.studies.convex import Cell, Iterate

_TOLERANCE = 1e-3  # bit/s/Hz gained in a round, as in the paper's algorithms
_MAX_ROUNDS = 200
_STEPS_PER_ROUND = 10


def _covariances(si: Matrix, ul: Matrix, at: Iterate) -> tuple[Matrix, Matrix, Matrix, Matrix]:
    """The SI and the UL signals at the BS, and its covariance without and with those signals."""
    leak, signals = si @ at.w, ul * np.sqrt(at.p)
    without = np.eye(len(si)) + leak @ leak.conj().T
    return leak, signals, without, without + signals @ signals.conj().T


def get_wsr(cell: Cell, at: Iterate) -> float:
    dl, ul, si = cell.combine(at.v)
    heard = abs(dl @ at.w) ** 2
    total = 1 + heard.sum(1) + cell.cci @ at.p
    _, _, without, whole = _covariances(si, ul, at)
    uplink = np.linalg.slogdet(whole).logabsdet - np.linalg.slogdet(without).logabsdet
    nats = (
        cell.dl_weights @ np.log(total / (total - heard.diagonal())) + cell.ul_weights[0] * uplink
    )
    return float(nats / np.log(2))


def get_phase_gradient(cell: Cell, at: Iterate) -> Matrix:
    """The WSR's Euclidean gradient in v."""
    dl, ul, si = cell.combine(at.v)
    heard = dl @ at.w
    total = 1 + (abs(heard) ** 2).sum(1) + cell.cci @ at.p
    others = total - abs(heard.diagonal()) ** 2
    by_heard = heard / total[:, None] - (heard - np.diag(heard.diagonal())) / others[:, None]
    by_heard *= cell.dl_weights[:, None]
    leak, signals, without, whole = _covariances(si, ul, at)
    by_leak = cell.ul_weights[0] * (np.linalg.solve(whole, leak) - np.linalg.solve(without, leak))
    by_signals = cell.ul_weights[0] * np.linalg.solve(whole, signals)
    back = cell.gr.conj().T
    gradient = ((cell.hr.conj().T @ by_heard + back @ by_leak) * (cell.gt @ at.w).conj()).sum(1)
    gradient += (back @ by_signals * (cell.fr * np.sqrt(at.p)).conj()).sum(1)
    return np.asarray(2 / np.log(2) * gradient, complex)


def _fit_budget(curvature: Matrix, target: Matrix) -> Matrix:
    """(curvature + mu I)^-1 target, for the least mu >= 0 that keeps its norm within 1."""
    values, vectors = np.linalg.eigh(curvature)
    values = np.maximum(values, 1e-14 * values[-1] + 1e-100)
    rotated = vectors.conj().T @ target
    energies, multiplier = (abs(rotated) ** 2).sum(1), 0.0
    for _ in range(50):  # Newton's method on 1 / norm, which is nearly linear
        power = energies @ (values + multiplier) ** -2
        if power <= 1 + 1e-9:
            break
        multiplier += power * (np.sqrt(power) - 1) / (energies @ (values + multiplier) ** -3)
    w = vectors @ (rotated / (values + multiplier)[:, None])
    return np.asarray(w / max(1.0, float(np.linalg.norm(w))), complex)


def run_wmmse(cell: Cell, at: Iterate) -> Iterate:
    dl, ul, si = cell.combine(at.v)
    for _ in range(_STEPS_PER_ROUND):
        heard = dl @ at.w
        total = 1 + (abs(heard) ** 2).sum(1) + cell.cci @ at.p
        gains = heard.diagonal() / total
        dl_worth = cell.dl_weights * total / (total - abs(heard.diagonal()) ** 2)
        dl_price = dl_worth * abs(gains) ** 2
        _, signals, without, whole = _covariances(si, ul, at)
        filters = np.linalg.solve(whole, signals)
        weighted = cell.ul_weights[0] * np.linalg.solve(without, signals)  # filters x MSE^-1
        ul_price = weighted @ filters.conj().T

        curvature = dl.conj().T * dl_price @ dl + si.conj().T @ ul_price @ si
        w = _fit_budget(curvature, dl.conj().T * (dl_worth * gains))
        cost = (ul.conj() * (ul_price @ ul)).sum(0).real + dl_price @ cell.cci
        amplitudes = (weighted.conj() * ul).sum(0).real / (cost + 1e-100)
        at = Iterate(at.v, w, np.clip(amplitudes, 0, 1) ** 2)
    return at


def _run_conjugate_gradient(cell: Cell, at: Iterate) -> Iterate:
    circle = pymanopt.manifolds.ComplexCircle(len(at.v))
    wrap = pymanopt.function.numpy(circle)
    problem = pymanopt.Problem(
        circle,
        wrap(lambda v: -get_wsr(cell, replace(at, v=v))),
        euclidean_gradient=wrap(lambda v: -get_phase_gradient(cell, replace(at, v=v))),
    )
    optimizer = pymanopt.optimizers.ConjugateGradient(max_iterations=_STEPS_PER_ROUND, verbosity=0)
    return replace(at, v=optimizer.run(problem, initial_point=at.v).point)


def _alternate(cell: Cell, at: Iterate) -> Iterate:
    last = -np.inf
    for _ in range(_MAX_ROUNDS):
        at = run_wmmse(cell, _run_conjugate_gradient(cell, at))
        wsr = get_wsr(cell, at)
        if wsr - last < _TOLERANCE:
            break
        last = wsr
    return at


def solve(cell: Cell, start: Iterate, *others: Iterate) -> Iterate:
    """The best run: from the start, from its DL alone, from its UL alone, and from any others."""
    starts = (start, replace(start, p=0 * start.p), replace(start, w=0 * start.w), *others)
    return max((_alternate(cell, at) for at in starts), key=lambda at: get_wsr(cell, at))
