# SPDX-License-Identifier: GPL-2.0-only
"""Users' arrays, counts, channels and batches, in whatever form they come."""

import functools
import inspect
import itertools
import operator
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from irsfd._shapes import LIMITS, MAX_ENTRIES, Shape, Sizes, measure_whole

Channel = Mapping[str, ArrayLike]
Channels = Channel | Iterable[Channel]
Arrays = dict[str, NDArray[Any]]

MAX_FRAMES = 10_000_000

_get_shape = operator.attrgetter("shape")


@functools.lru_cache(maxsize=256)
def _measure(names: tuple[str, ...], *shapes: Shape) -> Sizes:
    return measure_whole(tuple(zip(names, shapes, strict=True)))


def warn(message: str) -> None:
    """A warning at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("irsfd."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def _unwrap(given: Any) -> Any:
    """A tensor's values, also if it records gradients, is on a GPU, or has a type NumPy lacks."""
    if isinstance(given, list | tuple):
        return [_unwrap(item) for item in given]
    for method in ("detach", "cpu", "resolve_conj", "resolve_neg"):
        given = getattr(given, method)() if hasattr(given, method) else given
    try:
        return given.numpy() if hasattr(given, "numpy") else np.asarray(given)
    except (TypeError, RuntimeError):
        if not hasattr(given, "tolist"):
            raise
        return given.tolist()


def to_array(name: str, given: Any) -> NDArray[Any]:
    """An array of numbers in the precision given, with no copy where none is needed."""
    if type(given) is np.ndarray and given.dtype.kind in "fc":
        return given
    try:
        try:
            array = np.asarray(given)
        except (TypeError, RuntimeError):
            array = np.asarray(_unwrap(given))
        if array.dtype.kind in "OV":
            array = np.asarray(_unwrap(given))
        if array.dtype.kind == "V" and not array.dtype.names:
            array = array.astype(float)  # Such as bfloat16
        if array.dtype.kind not in "biufcO":
            raise TypeError(f"it holds {array.dtype}")
    except (TypeError, ValueError, RuntimeError) as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None
    return array


def to_complex(name: str, given: Any) -> NDArray[np.complex128]:
    """One frame's matrix."""
    array = to_array(name, given)
    if array.size > MAX_ENTRIES:
        raise ValueError(f"{name} has {array.size} entries; the limit is {MAX_ENTRIES}")
    try:
        return array.astype(np.complex128, copy=not array.flags.aligned)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} is not an array of numbers: {error}") from None


def to_real(name: str, given: Any) -> NDArray[np.float64]:
    array = to_array(name, given)
    if array.dtype.kind == "f":
        return array.astype(float)
    array = to_complex(name, array)
    if array.imag.any():
        raise ValueError(f"{name} must be real")
    return array.real.copy()


def to_plain(name: str, value: Any) -> Any:
    """Python's own number for NumPy's or a tensor's, and a tuple for a vector."""
    if value is None or type(value) in (float, int, bool):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    array = to_array(name, value)
    if array.size > LIMITS.dl_users or sum(size > 1 for size in array.shape) > 1:
        raise ValueError(f"{name} has the shape {array.shape}; use one value, or one for each user")
    return tuple(array.ravel().tolist()) if array.ndim else array.item()


def read_count(name: str, value: Any, least: int, most: int) -> int:
    count = to_plain(name, value)
    if not (isinstance(count, int | float) and least <= count <= most and count == int(count)):
        raise ValueError(f"{name}={value!r}: use a whole number from {least} to {most}")
    return int(count)


def read_arrays(what: str, given: Any) -> Arrays:
    if not hasattr(given, "keys"):
        raise ValueError(f"{what} is a dictionary of matrices, not a {type(given).__name__}")
    return {name: to_array(name, matrix) for name, matrix in dict(given).items()}


def read_channel(channel: Channel) -> tuple[Arrays, Sizes]:
    """The shapes are judged before anything is copied."""
    plain = type(channel) is dict and set(map(type, channel.values())) == {np.ndarray}
    arrays: Any = channel if plain else read_arrays("a channel", channel)
    return arrays, _measure(tuple(arrays), *map(_get_shape, arrays.values()))


class Batch(NamedTuple):
    get_frame: Callable[[int], Any]
    counts: dict[str, int]  # The frames of each argument or matrix that does not serve them all


def read_batch(name: str, given: Any) -> Batch:
    """Matrices with the frames on a first axis, or the frames one by one."""
    if hasattr(given, "keys"):
        arrays = read_arrays(name, given)
        counts = {matrix: len(array) for matrix, array in arrays.items() if array.ndim > 2}
        return Batch(lambda f: {n: a[f] if n in counts else a for n, a in arrays.items()}, counts)
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise ValueError(f"{name} is a dictionary of matrices, or a list of them")
    frames = list(itertools.islice(given, MAX_FRAMES + 1))
    return Batch(frames.__getitem__, {name: len(frames)})


def count_frames(counts: Mapping[str, int]) -> int:
    if len(set(counts.values())) != 1 or 0 in counts.values():
        raise ValueError(f"a batch needs one number of frames on the first axes, not {counts}")
    return read_count("frames", max(counts.values()), 1, MAX_FRAMES)


def list_frames(name: str, given: Any) -> Iterable[Any]:
    """Each frame of either form in turn. Matrices that all have two axes are one frame."""
    if not hasattr(given, "keys"):
        return (frame for frame in given)
    batch = read_batch(name, given)
    return map(batch.get_frame, range(count_frames(batch.counts) if batch.counts else 1))


def warn_of_angles(name: str, v: NDArray[Any]) -> None:
    """Real coefficients are no error if they are signs, one amplitude, or zeros."""
    if v.dtype.kind == "O" or not 0 < v.size <= MAX_ENTRIES or v.flat[0].imag or v.imag.any():
        return
    amplitudes = abs(v.real[v != 0].astype(float))
    uneven = amplitudes.size and v.dtype.kind != "c" and np.ptp(amplitudes) > 0.01
    if uneven or (amplitudes > 1.01).any():
        warn(
            f"{name} is real, and looks like angles. It is used as reflection coefficients: "
            "for phases in radians, give np.exp(1j * phases)"
        )
