# SPDX-License-Identifier: GPL-2.0-only
"""The C++ optimizer on NumPy arrays."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from irsfd import _core
from irsfd._settings import Settings, get_setup
from irsfd._shapes import to_complex

Channel = Mapping[str, ArrayLike]
Matrix = NDArray[np.complex128]
Vector = NDArray[np.float64]


@dataclass(slots=True, eq=False)
class Result:
    """An allocation and its rates, in bit/s/Hz. In a batch, each has a first axis more."""

    v: Matrix  # The M reflection coefficients
    W: Matrix  # Nt x K precoders in square-root watts, after an axis of sub-bands if there is one
    p: Vector  # The L uplink powers, in watts
    wsr: Any
    dl_rates: Vector
    ul_rates: Vector
    v_ul: Matrix | None  # In half duplex, the coefficients of the uplink's half
    order: NDArray[np.int64]  # The uplink users, first decoded first
    residual_si_db: Any
    converged: Any
    iterations: Any
    solve_seconds: Any

    @property
    def allocation(self) -> dict[str, NDArray[Any]]:
        """One frame's matrices, as irsfd.files writes them to an allocation file."""
        columns = {"v": self.v, "p": self.p, "vUl": self.v_ul, "order": self.order}
        return {"W": self.W} | {n: c[..., None] for n, c in columns.items() if c is not None}


def _read_channel(channel: Channel) -> dict[str, Any]:
    if not hasattr(channel, "keys"):
        raise ValueError("a channel is a dictionary of matrices, such as {'Hd': ..., 'Hr': ...}")
    return dict(channel)


def _read_allocation(allocation: Result | Mapping[str, ArrayLike]) -> dict[str, Any]:
    return allocation.allocation if isinstance(allocation, Result) else dict(allocation)


def solve(
    channel: Channel,
    *,
    v: ArrayLike | None = None,
    start: Result | Mapping[str, ArrayLike] | None = None,
    **settings: Unpack[Settings],
) -> Result:
    """Maximize one frame's weighted sum rate, from cold or from a feasible start.

    `channel` has the channel file's matrices. One with three axes is given for each sub-band.
    With `v`, the surface keeps those coefficients. Bad input raises ValueError.
    """
    parts = {} if start is None else _read_allocation(start)
    return Result(*_core.solve(get_setup(settings), _read_channel(channel), v, parts))


def evaluate(
    channel: Channel, allocation: Result | Mapping[str, ArrayLike], **settings: Unpack[Settings]
) -> Result:
    """The rates of a result, or of a dictionary with v, W and p. The budgets are not checked."""
    parts = _read_allocation(allocation)
    if "vUl" in parts:
        settings.setdefault("duplex", "half")
    return Result(*_core.score(get_setup(settings), _read_channel(channel), parts))


def solve_batch(channels: Channel, *, threads: int = 1, **settings: Unpack[Settings]) -> Result:
    """Solve each frame along the first axis from cold. A matrix with two axes serves all frames."""
    arrays = {name: to_complex(name, given) for name, given in channels.items()}
    counts = {name: len(array) for name, array in arrays.items() if array.ndim > 2}
    if len(set(counts.values())) != 1 or 0 in counts.values():
        raise ValueError(f"a batch needs one number of frames on the first axes, not {counts}")

    def solve_frame(frame: int) -> Result:
        channel = {name: a[frame] if name in counts else a for name, a in arrays.items()}
        try:
            return Result(*_core.solve(get_setup(settings, frame), channel, None, {}))
        except ValueError as error:
            raise ValueError(f"frame {frame}: {error}") from None

    with ThreadPoolExecutor(threads) as pool:
        results = list(pool.map(solve_frame, range(max(counts.values()))))
    columns = ([getattr(result, field.name) for result in results] for field in fields(Result))
    stacked: list[Any] = [None if c[0] is None else np.array(c) for c in columns]
    return Result(*stacked)


class Tracker:
    """Solves a sequence of frames, each warm from the last, as irs-fd-solve --warm does."""

    def __init__(self, **settings: Unpack[Settings]) -> None:
        self._settings = settings
        self._tracker = _core.Tracker(get_setup(settings))

    def solve(
        self,
        channel: Channel,
        *,
        v: ArrayLike | None = None,
        dl_weights: ArrayLike | None = None,
        ul_weights: ArrayLike | None = None,
    ) -> Result:
        """The next frame. Weights that are given hold for this frame alone."""
        settings: dict[str, Any] = dict(self._settings)
        if dl_weights is not None:
            settings["dl_weights"] = dl_weights
        if ul_weights is not None:
            settings["ul_weights"] = ul_weights
        return Result(*self._tracker.track(get_setup(settings), _read_channel(channel), v))
