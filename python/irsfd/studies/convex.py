# SPDX-License-Identifier: GPL-2.0-only
"""The convex subproblems of Qiu et al., arXiv:2306.14102, as parametrized CVXPY problems.

They share no code with the library. Noise and both power budgets are scaled to 1 throughout.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import cvxpy as cp
import numpy as np

from irsfd.files import Frame, Matrix
from irsfd.scoring import Setup, Vector, watts

_LN2 = float(np.log(2))


@dataclass(frozen=True)
class Iterate:
    """An allocation, with powers as shares of their budgets."""

    v: Matrix
    w: Matrix
    p: Vector


class Cell:
    """A flat channel with a surface and both directions."""

    def __init__(self, channel: Frame, setup: Setup | None = None, full_power: bool = False):
        self.setup = setup or Setup()
        self.full_power = full_power
        bs = np.sqrt(watts(self.setup.bs_power_dbm) / watts(self.setup.noise_dbm))
        ue = np.sqrt(watts(self.setup.ue_power_dbm) / watts(self.setup.noise_dbm))
        self.gr, self.hr = channel["Gr"], channel["Hr"]
        self.gt, self.gsi, self.hd = (bs * channel[name] for name in ("Gt", "Gsi", "Hd"))
        self.fr, self.fd = ue * channel["Fr"], ue * channel["Fd"]
        self.cci = abs(ue * channel["Q"]) ** 2
        self.dl_weights = np.broadcast_to(np.asarray(self.setup.dl_weights, float), len(self.hd))
        self.ul_weights = np.broadcast_to(np.asarray(self.setup.ul_weights, float), len(self.fd.T))

    def combine(self, v: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        """The effective DL, UL and SI channels."""
        return (
            self.hd + self.hr * v @ self.gt,
            self.fd + self.gr * v @ self.fr,
            self.gsi + self.gr * v @ self.gt,
        )

    def ul_terms(self) -> list[tuple[float, list[int]]]:
        """The weight of each log-det in h, with its users. The one in g has the largest weight."""
        levels = sorted({0.0, *self.ul_weights})
        return [
            (high - low, list(np.flatnonzero(self.ul_weights >= high)))
            for low, high in itertools.pairwise(levels)
        ]

    def scale(self, allocation: Frame) -> Iterate:
        """From an allocation file's units."""
        return Iterate(
            allocation["v"][:, 0],
            allocation["W"] / np.sqrt(watts(self.setup.bs_power_dbm)),
            allocation["p"][:, 0].real / watts(self.setup.ue_power_dbm),
        )

    def unscale(self, point: Iterate) -> Frame:
        """To an allocation file's units."""
        return {
            "v": point.v[:, None],
            "W": point.w * np.sqrt(watts(self.setup.bs_power_dbm)),
            "p": point.p[:, None].astype(complex) * watts(self.setup.ue_power_dbm),
        }


@dataclass(frozen=True)
class ScaPoint:
    """An iterate of Algorithm 1, at which t^2 = beta P and psi = beta_BS / P."""

    v: Matrix
    bs_power: float
    ul_power: float
    beta_dl: float
    beta_ul: float
    beta_bs: float

    @staticmethod
    def tight(cell: Cell, v: Matrix, bs_power: float, ul_power: float) -> "ScaPoint":
        dl, ul, si = (abs(link.item()) ** 2 for link in cell.combine(v))
        beta_dl = dl / (1 + cell.cci.item() * ul_power)
        return ScaPoint(v, bs_power, ul_power, beta_dl, ul / (1 + si * bs_power), 1 / bs_power)


class _Program:
    """A parametrized problem. CVXPY compiles it at its first solve, and then only puts in data."""

    problem: Any

    def __init__(self) -> None:
        self._parameters: dict[str, Any] = {}

    def parameter(self, name: str, *shape: int, nonneg: bool = False) -> Any:
        return self._parameters.setdefault(name, cp.Parameter(shape, nonneg=nonneg))

    def load(self, values: Mapping[str, Any]) -> None:
        for name, parameter in self._parameters.items():
            parameter.value = np.reshape(values[name], parameter.shape)

    def maximize(self, values: Mapping[str, Any]) -> float:
        self.load(values)
        try:
            self.problem.solve(solver=cp.CLARABEL, enforce_dpp=True)
        except cp.SolverError:  # It stalls on some programs in which one direction is nearly off.
            # A twin, so that the compiled problem is kept.
            twin = cp.Problem(self.problem.objective, self.problem.constraints)
            twin.solve(solver=cp.SCS, eps=1e-7, ignore_dpp=True)
            return _get_optimum(twin)
        return _get_optimum(self.problem)


def _get_optimum(problem: Any) -> float:
    if problem.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise ArithmeticError(f"CVXPY found the subproblem {problem.status}")
    return float(problem.value)


class _ConeProgram(_Program):
    """Each scalar variable is relative to its value at the reference."""

    def __init__(self, elements: int, full_power: bool) -> None:
        super().__init__()
        self.v = cp.Variable((2, elements))
        self.scalars = [cp.Variable(nonneg=True) for _ in range(5)]
        bs_power, ul_power, beta_dl, beta_ul, beta_bs = self.scalars
        given = self.parameter
        # The real parts of the DL and UL channels, and both parts of the SI channel.
        parts = given("paths", 4, 2 * elements) @ cp.vec(self.v, order="C") + given("direct", 4)
        constraints = [
            cp.norm(self.v, axis=0) <= 1,
            given("dl_noise") + given("cci") * ul_power <= 2 * parts[0] - beta_dl,
            cp.quad_over_lin(parts[2:], beta_bs) + given("ul_noise") <= 2 * parts[1] - beta_ul,
            beta_bs**2 + bs_power**2 <= given("psi_bound"),
        ]
        for share in (given("bs_power") * bs_power, given("ul_power") * ul_power):
            constraints.append(share == 1 if full_power else share <= 1)
        objective = 0
        for name, beta, power in (("dl", beta_dl, bs_power), ("ul", beta_ul, ul_power)):
            t, kappa = cp.Variable(), cp.Variable()
            constraints.append(cp.norm(cp.hstack([2 * t, beta - power])) <= beta + power)
            constraints.append(kappa <= 1 + given(f"{name}_slope") * (t - 1))
            objective += given(f"{name}_weight", nonneg=True) * cp.log(kappa)
        self.problem = cp.Problem(cp.Maximize(objective), constraints)


_get_cone_program = cache(_ConeProgram)


def solve_cone(cell: Cell, at: ScaPoint) -> tuple[float, ScaPoint]:
    """Algorithm 1's subproblem."""
    dl_at, ul_at, _ = (link.item() for link in cell.combine(at.v))
    # What each receiver hears is over |channel|^2 / beta at the reference.
    dl_noise, ul_noise = at.beta_dl / abs(dl_at) ** 2, at.beta_ul / abs(ul_at) ** 2
    si = np.sqrt(ul_noise / at.beta_bs) * np.r_[cell.gsi.item(), cell.gr[0] * cell.gt[:, 0]]
    dl = np.r_[cell.hd.item(), cell.hr[0] * cell.gt[:, 0]] / dl_at
    ul = np.r_[cell.fd.item(), cell.gr[0] * cell.fr[:, 0]] / ul_at
    links = np.array([dl, ul, si, -1j * si])
    sinrs = np.array([at.beta_dl * at.bs_power, at.beta_ul * at.ul_power])
    weights = np.array([cell.dl_weights[0], cell.ul_weights[0]]) / _LN2
    program = _get_cone_program(len(at.v), cell.full_power)
    value = program.maximize(
        {
            "paths": np.c_[links[:, 1:].real, -links[:, 1:].imag],
            "direct": links[:, 0].real,
            "dl_noise": dl_noise,
            "cci": dl_noise * cell.cci.item() * at.ul_power,
            "ul_noise": ul_noise,
            "psi_bound": 2 / (at.beta_bs * at.bs_power),
            "bs_power": at.bs_power,
            "ul_power": at.ul_power,
            **dict(zip(("dl_slope", "ul_slope"), 2 * sinrs / (1 + sinrs), strict=True)),
            **dict(zip(("dl_weight", "ul_weight"), weights, strict=True)),
        }
    )
    before = (at.bs_power, at.ul_power, at.beta_dl, at.beta_ul, at.beta_bs)
    after = (old * float(new.value) for old, new in zip(before, program.scalars, strict=True))
    real, imaginary = program.v.value
    return value + float(weights @ np.log1p(sinrs)), ScaPoint(real + 1j * imaginary, *after)


def _gram(a: Matrix) -> Matrix:
    return a @ a.conj().T


def _inverse_root(covariance: Matrix) -> Matrix:
    return np.asarray(np.linalg.inv(np.linalg.cholesky(covariance)), complex)


def _log_det(covariance: Matrix) -> float:
    return float(np.linalg.slogdet(covariance).logabsdet)


def _to_reals(hermitian: Matrix) -> Vector:
    """The entries of the real symmetric matrix whose log det is twice this one's."""
    real, imaginary = hermitian.real, hermitian.imag
    return np.asarray(np.block([[real, -imaginary], [imaginary, real]]).ravel(), float)


@dataclass(frozen=True)
class _LogDet:
    """weight x log det(constant + sum_i x_i slopes_i), for real x."""

    weight: float
    constant: Matrix
    slopes: Sequence[Matrix] | Matrix
    near: Matrix  #: Its argument near the optimum, by which the cone's entries are made of order 1


class _LogDetProgram(_Program):
    """Maximizes a linear term and log-dets of affine terms, under given constraints."""

    power: Any  #: The precoder program's cost of each variable in the budget

    def __init__(
        self, x: Any, constraints: list[Any], sizes: tuple[int, ...], used: slice = slice(None)
    ) -> None:
        """The log-dets have these sizes, and depend on the `used` part of x."""
        super().__init__()
        self.x = x
        objective = self.parameter("linear", x.size) @ x
        for n, size in enumerate(sizes):
            count = 1 if size == 1 else 4 * size**2
            entries = self.parameter(f"slopes{n}", count, x[used].size) @ x[used]
            entries += self.parameter(f"constant{n}", count)
            if size == 1:
                term = cp.log(entries[0])
            else:
                term = cp.log_det(cp.reshape(entries, (2 * size, 2 * size), order="C")) / 2
            # A parameter may not weigh a term that holds parameters itself.
            bound = cp.Variable()
            constraints.append(bound <= term)
            objective += self.parameter(f"weight{n}", nonneg=True) * bound
        self.problem = cp.Problem(cp.Maximize(objective), constraints)

    def solve(self, linear: Vector, terms: Sequence[_LogDet]) -> tuple[float, Vector]:
        values: dict[str, Any] = {"linear": linear}
        for n, term in enumerate(terms):
            whitener = _inverse_root(term.near)
            parts = whitener @ np.array([term.constant, *term.slopes]) @ whitener.conj().T
            columns = parts[:, 0].real if len(whitener) == 1 else np.array([*map(_to_reals, parts)])
            values |= {f"constant{n}": columns[0], f"slopes{n}": columns[1:].T}
            values[f"weight{n}"] = term.weight
        value = self.maximize(values) + sum(term.weight * _log_det(term.near) for term in terms)
        return value, self.x.value


@cache
def _get_hermitian_basis(size: int) -> Matrix:
    """Matrices whose real multiples sum to any Hermitian one."""
    units = np.eye(size**2).reshape(-1, size, size)
    mirrors = units.transpose(0, 2, 1)
    return np.asarray((units + mirrors + 1j * (units - mirrors)) / 2, complex)


@cache
def _get_precoder_program(
    users: int, antennas: int, senders: int, sizes: tuple[int, ...], full_power: bool
) -> _LogDetProgram:
    """Its variables are each DL user's covariance, their sum, and the UL powers."""
    count = antennas**2
    x = cp.Variable((users + 1) * count + senders)
    *shapes, total = (x[k * count : (k + 1) * count] for k in range(users + 1))
    embedding = np.array([*map(_to_reals, _get_hermitian_basis(antennas))]).T
    side = (2 * antennas, 2 * antennas)
    constraints = [cp.reshape(embedding @ shape, side, order="C") >> 0 for shape in shapes]
    p = x[-senders:]
    power = cp.Parameter(count)
    budgets = [power @ total == 1, p == 1] if full_power else [power @ total <= 1, p <= 1]
    constraints += [total == sum(shapes), p >= 0, *budgets]
    program = _LogDetProgram(x, constraints, sizes, used=slice(users * count, None))
    program.power = power
    return program


def solve_precoders(cell: Cell, at: Iterate) -> tuple[float, Iterate]:
    """Algorithm 2's semidefinite subproblem, and the vectors recovered from its optimum."""
    dl, ul, si = cell.combine(at.v)
    users, antennas = dl.shape
    senders, noise = len(at.p), np.eye(len(si), dtype=complex)
    heard_at = abs(dl @ at.w) ** 2
    total_at = 1 + heard_at.sum(1) + cell.cci @ at.p
    others_at = total_at - heard_at.diagonal()
    si_at = noise + _gram(si @ at.w)
    xi = si.conj().T @ np.linalg.solve(si_at, si)

    # W_k = B X_k B^H, where B evens out what the directions cost at the reference.
    basis = _inverse_root(np.eye(antennas) + xi + _gram(dl.conj().T / np.sqrt(total_at))).conj().T
    units = basis @ _get_hermitian_basis(antennas) @ basis.conj().T
    heard = np.einsum("ka,nab,kb->kn", dl, units, dl.conj()).real
    terms = [
        _LogDet(
            weight,
            np.eye(1, dtype=complex),
            np.r_[heard[k], cell.cci[k]][:, None, None],
            total_at[k, None, None],
        )
        for k, weight in enumerate(cell.dl_weights)
    ]
    for weight, group in cell.ul_terms():
        signals = [(i in group) * _gram(ul[:, [i]]) for i in range(senders)]
        near = si_at + _gram(ul[:, group] * np.sqrt(at.p[group]))
        terms.append(_LogDet(weight, noise, [*(si @ units @ si.conj().T), *signals], near))

    # Less the tangent to g.
    prices, top = cell.dl_weights / others_at, cell.ul_weights.max()
    leaks = np.einsum("ab,nba->n", xi, units).real
    linear = np.r_[
        (prices[:, None] * heard).ravel(), -prices @ heard - top * leaks, -prices @ cell.cci
    ]
    rest = cell.dl_weights @ (np.log(others_at) - 1) + prices.sum()
    rest += top * (_log_det(si_at) - np.trace(xi @ _gram(at.w)).real)

    sizes = tuple(len(term.near) for term in terms)
    program = _get_precoder_program(users, antennas, senders, sizes, cell.full_power)
    program.power.value = np.einsum("naa->n", units).real
    value, x = program.solve(linear, terms)

    w = np.zeros_like(at.w)
    for k, shape in enumerate(x[: users * antennas**2].reshape(users, -1)):
        beam = np.tensordot(shape, units, 1) @ dl[k].conj()
        signal = (dl[k] @ beam).real
        w[:, k] = beam / np.sqrt(signal) if signal > 1e-9 else 0
    w /= max(1.0, float(np.linalg.norm(w)))
    return float(value - rest) / _LN2, Iterate(at.v, w, np.clip(x[-senders:], 0, 1))


@cache
def _get_element_program(sizes: tuple[int, ...]) -> _LogDetProgram:
    x = cp.Variable(2)
    return _LogDetProgram(x, [cp.norm(x) <= 1], sizes)


class ElementProgram:
    """Algorithm 2's subproblem for element m, less the penalty's value at the reference."""

    def __init__(self, cell: Cell, at: Iterate, m: int, penalty: float) -> None:
        self._present = complex(at.v[m])
        dl, ul, si = cell.combine(np.where(np.arange(len(at.v)) == m, 0, at.v))
        streams, sent = cell.gt[m] @ at.w, cell.fr[m] * np.sqrt(at.p)

        # In nats, the objective is the log-dets plus constant + Re(slope v).
        self._terms: list[_LogDet] = []
        self._constant, self._slope = -2 * penalty * _LN2, 2 * penalty * _LN2 / self._present
        for k, weight in enumerate(cell.dl_weights):
            floor = 1 + cell.cci[k] @ at.p
            rest, added = (dl[k] @ at.w)[None], cell.hr[k, m] * streams[None]
            others = np.arange(len(streams)) != k
            self._add_concave(weight, *_split(floor, rest, added))
            self._take_tangent(weight, *_split(floor, rest[:, others], added[:, others]))
        for weight, group in cell.ul_terms():
            rest = np.c_[si @ at.w, (ul * np.sqrt(at.p))[:, group]]
            added = np.outer(cell.gr[:, m], np.r_[streams, sent[group]])
            self._add_concave(weight, *_split(1, rest, added))
        leak = _split(1, si @ at.w, np.outer(cell.gr[:, m], streams))
        self._take_tangent(cell.ul_weights.max(), *leak)

    def _add_concave(self, weight: float, a: Matrix, b: Matrix) -> None:
        near = a + self._present * b + (self._present * b).conj().T
        self._terms.append(_LogDet(weight, a, [b + b.conj().T, 1j * (b - b.conj().T)], near))

    def _take_tangent(self, weight: float, a: Matrix, b: Matrix) -> None:
        """On the circle the determinant is det(A) (c + 2 Re(lambda v)); case II has lambda = 0."""
        here = _log_det(a + self._present * b + (self._present * b).conj().T)
        slope = 2 * np.exp(_log_det(a) - here) * np.trace(np.linalg.solve(a, b))
        self._constant -= weight * (here - (slope * self._present).real)
        self._slope -= weight * slope

    def solve(self) -> tuple[float, complex]:
        program = _get_element_program(tuple(len(term.near) for term in self._terms))
        value, x = program.solve(np.array([self._slope.real, -self._slope.imag]), self._terms)
        return (value + self._constant) / _LN2, complex(*x)

    def evaluate(self, coefficient: complex) -> float:
        nats = self._constant + (self._slope * coefficient).real
        for term in self._terms:
            change = coefficient.real * term.slopes[0] + coefficient.imag * term.slopes[1]
            nats += term.weight * _log_det(term.constant + change)
        return float(nats / _LN2)


def _split(noise: float, rest: Matrix, added: Matrix) -> tuple[Matrix, Matrix]:
    """The paper's A and B, for a receiver that hears rest + v added."""
    return noise * np.eye(len(rest)) + _gram(rest) + _gram(added), added @ rest.conj().T
