# SPDX-License-Identifier: GPL-2.0-only
"""The solver's keywords: irs-fd-solve's flags in snake case, with the same defaults."""

import functools
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from irsfd import _core
from irsfd._seeds import get_solver_seed


class Settings(TypedDict, total=False):
    solver: str
    irs: str
    duplex: Literal["full", "half"]
    seed: int
    dl_weights: ArrayLike
    ul_weights: ArrayLike
    max_rate: float | None
    bs_power_dbm: float
    ue_power_dbm: float
    noise_dbm: float
    snr_gap_db: float
    full_power: bool
    effort: float
    vector_path: str
    tolerance: float
    max_iterations: int
    penalty: float
    exact_element_update: bool
    phase_bits: int
    reflection_loss_db: float
    amplitude_floor: float
    tx_evm_db: float | None
    rx_dynamic_range_db: float | None
    analog_cancellation_db: float
    digital_cancellation_db: float


# Each one's default, which also gives its type, and its range.
_TABLE: dict[str, tuple[Any, ...]] = {
    "solver": ("fast",),
    "irs": ("optimized",),
    "duplex": ("full",),
    "seed": (1, 0, 2**51),
    "dl_weights": ((0.5,), 0, 1e300),
    "ul_weights": ((0.5,), 0, 1e300),
    "max_rate": (None, 1e-300, math.inf),
    "bs_power_dbm": (26.0, -200, 200),
    "ue_power_dbm": (23.0, -200, 200),
    "noise_dbm": (-80.0, -200, 200),
    "snr_gap_db": (0.0, 0, 200),
    "full_power": (False,),
    "effort": (1.0, 0.1, 100),
    "vector_path": ("auto",),
    "tolerance": (1e-3, 1e-300, 1e300),
    "max_iterations": (200, 1, 2**32 - 1),
    "penalty": (100.0, 0, 1e300),
    "exact_element_update": (False,),
    "phase_bits": (0, 0, 8),
    "reflection_loss_db": (0.0, 0, 200),
    "amplitude_floor": (1.0, 1e-300, 1),
    "tx_evm_db": (None, -200, 0),
    "rx_dynamic_range_db": (None, 0, 200),
    "analog_cancellation_db": (0.0, 0, 200),
    "digital_cancellation_db": (0.0, 0, 200),
}


_HASHABLE = (str, float, int, type(None))


@functools.cache
def to_snake_case(name: str) -> str:
    return re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), name)


def get_setup(settings: Mapping[str, Any], frame: int = 0) -> _core.Setup:
    """The flags' own spelling works too. `frame` varies the phases of irs="random"."""
    key = []
    for name, value in settings.items():
        if not isinstance(value, _HASHABLE):
            value = np.asarray(value).tolist()
            value = tuple(value) if isinstance(value, list) else value
        key.append((to_snake_case(name), value))
    try:
        hash(tuple(key))
    except TypeError:
        raise ValueError("a setting is one value, and weights are one flat list") from None
    return _make_setup(tuple(key), frame if settings.get("irs") == "random" else 0)


def _check(name: str, value: Any) -> Any:
    if name not in _TABLE:
        raise TypeError(f"there is no setting {name!r}; choose from {', '.join(_TABLE)}")
    default, *limits = _TABLE[name]
    if not limits:
        if not isinstance(value, type(default)):
            raise ValueError(f"{name}={value!r}: use a {type(default).__name__}")
        return value
    if value is None and default is None:
        return None
    many = isinstance(default, tuple)
    values = value if many and isinstance(value, tuple) else (value,)
    for one in values:
        if not (isinstance(one, numbers.Real) and limits[0] <= one <= limits[1]):
            raise ValueError(f"{name}={value!r}: use a number from {limits[0]} to {limits[1]}")
    if isinstance(default, int) and value != int(value):
        raise ValueError(f"{name}={value!r}: use a whole number")
    return values if many else int(value) if isinstance(default, int) else float(value)


def _from_db(db: float) -> float:
    return math.pow(10, db / 10)


@functools.lru_cache(maxsize=256)
def _make_setup(given: tuple[tuple[str, Any], ...], frame: int) -> _core.Setup:
    values = {name: row[0] for name, row in _TABLE.items()}
    values |= {name: _check(name, value) for name, value in given}
    if values["duplex"] not in ("full", "half"):
        raise ValueError(f"duplex={values['duplex']!r}: use 'full' or 'half'")
    evm_db, range_db = values["tx_evm_db"], values["rx_dynamic_range_db"]
    values |= {
        "half_duplex": values["duplex"] == "half",
        "seed": (get_solver_seed(values["seed"]) + frame) % 2**64,
        "max_rate": values["max_rate"] or math.inf,
        "bs_power_w": _from_db(values["bs_power_dbm"] - 30),
        "ul_power_w": _from_db(values["ue_power_dbm"] - 30),
        "noise_w": _from_db(values["noise_dbm"] - 30),
        "snr_gap": _from_db(values["snr_gap_db"]),
        "peak_amplitude": math.sqrt(_from_db(-values["reflection_loss_db"])),
        "tx_noise": 0 if evm_db is None else _from_db(evm_db),
        "rx_noise": 0 if range_db is None else _from_db(-range_db),
        "analog_residual": _from_db(-values["analog_cancellation_db"]),
        "digital_residual": _from_db(-values["digital_cancellation_db"]),
    }
    return _core.Setup(values)
