# SPDX-License-Identifier: GPL-2.0-only
"""Channel files from Sionna RT scenes.

Sionna has no surface, so each antenna, element and user is traced as an isotropic, vertically
polarized point. The near field is then exact. The surface casts no shadow: put it just in front
of a wall of the scene.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from irsfd._inputs import read_count, to_array, to_real
from irsfd._shapes import LIMITS, Sizes
from irsfd.files import Frame, Matrix, write_frames
from irsfd.output import AnyPath

Points = NDArray[np.float64]


def sum_paths(gains: ArrayLike, delays_s: ArrayLike, frequencies_hz: ArrayLike) -> Matrix:
    """Sub-bands x receivers x senders, from Sionna's a and tau as receivers x senders x paths."""
    delays = to_array("delays_s", delays_s).astype(float)
    found = np.where(delays >= 0, to_array("gains", gains), 0)  # Sionna pads with delays of -1.
    frequencies = to_real("frequencies_hz", frequencies_hz)
    return np.array([(found * np.exp(-2j * np.pi * f * delays)).sum(axis=-1) for f in frequencies])


def _read_points(name: str, given: ArrayLike | None, axes: int) -> Points:
    points = np.zeros((0, 3)) if given is None else to_real(name, given)
    if not (2 <= points.ndim <= axes and points.shape[-1] == 3 and np.isfinite(points).all()):
        shape = "frames x points x 3" if axes == 3 else "points x 3"
        raise ValueError(f"{name} must be finite positions, {shape}, not of shape {points.shape}")
    return points if points.ndim == axes else points[None]


def _trace(
    scene: Any, senders: Points, receivers: Points, frequencies_hz: Points, options: dict[str, Any]
) -> Matrix:
    import sionna.rt

    if not len(senders) * len(receivers):
        return np.zeros((len(frequencies_hz), len(receivers), len(senders)), complex)
    devices = [sionna.rt.Transmitter(f"irsfd-tx-{n}", p.tolist()) for n, p in enumerate(senders)]
    devices += [sionna.rt.Receiver(f"irsfd-rx-{n}", p.tolist()) for n, p in enumerate(receivers)]
    arrays = scene.tx_array, scene.rx_array
    point = sionna.rt.PlanarArray(num_rows=1, num_cols=1, pattern="iso", polarization="V")
    scene.tx_array = scene.rx_array = point
    try:
        for device in devices:
            scene.add(device)
        paths = sionna.rt.PathSolver()(scene, **options)
        real, imaginary = (part.numpy()[:, 0, :, 0] for part in paths.a)
        return sum_paths(
            real + 1j * imaginary, paths.tau.numpy().reshape(real.shape), frequencies_hz
        )
    finally:
        for device in devices:
            scene.remove(device.name)
        if all(arrays):
            scene.tx_array, scene.rx_array = arrays


def trace_frames(
    scene: Any,
    tx: ArrayLike,
    rx: ArrayLike,
    elements: ArrayLike,
    dl_tracks: ArrayLike | None = None,
    ul_tracks: ArrayLike | None = None,
    *,
    sub_bands: int = 1,
    bandwidth_hz: float = 20e6,
    si_db: float | None = None,
    element_gain_db: float = 0,
    **solver_options: Any,
) -> Iterator[Frame]:
    """Each frame's matrices, at the scene's frequency.

    `tx`, `rx` and `elements` are points x 3, in metres. A track is frames x users x 3, or users x 3
    for still ones. `si_db` scales the traced loop to that mean gain. `element_gain_db` applies on
    each hop. Other keywords go to Sionna's PathSolver.
    """
    tx, rx, elements = (
        _read_points(*p, 2) for p in (("tx", tx), ("rx", rx), ("elements", elements))
    )
    dl, ul = _read_points("dl_tracks", dl_tracks, 3), _read_points("ul_tracks", ul_tracks, 3)
    if len({len(dl), len(ul)} - {1}) > 1:
        raise ValueError(f"dl_tracks has {len(dl)} frames, but ul_tracks has {len(ul)}")
    if not dl.size + ul.size:
        raise ValueError("there must be at least one user")
    sub_bands = read_count("sub_bands", sub_bands, 1, LIMITS.sub_bands)
    if scene.transmitters or scene.receivers:
        raise ValueError("the scene must have no transmitter or receiver of its own")
    Sizes(len(tx), len(rx), dl.shape[1], ul.shape[1], len(elements), sub_bands).check()
    offsets = ((np.arange(sub_bands) + 0.5) / sub_bands - 0.5) * bandwidth_hz
    frequencies_hz = float(np.ravel(scene.frequency)[0]) + offsets
    hop = 10 ** (element_gain_db / 20)

    def trace(senders: Points, *groups: Points) -> list[Matrix]:
        """Senders cost far more than receivers, so some links are traced in reverse."""
        links = _trace(scene, senders, np.vstack(groups), frequencies_hz, solver_options)
        return np.split(links, list(itertools.accumulate(map(len, groups)))[:-1], axis=1)

    gt, gsi = trace(tx, elements, rx)
    (gr,) = trace(rx, elements)
    if si_db is not None and gsi.size:
        if not gsi.any():
            raise ValueError("si_db has no loop to scale: the scene has no path from tx to rx")
        gsi *= 10 ** (si_db / 20) / np.sqrt(np.mean(abs(gsi) ** 2))
    for frame in range(max(len(dl), len(ul))):
        down, up = dl[frame % len(dl)], ul[frame % len(ul)]
        hd, hr = trace(down, tx, elements)
        fd, fr, q = trace(up, rx, elements, down)
        links = {"Gt": hop * gt, "Gsi": gsi, "Fd": fd, "Fr": hop * fr, "Q": q}
        links |= {n: m.swapaxes(1, 2) for n, m in (("Gr", hop * gr), ("Hd", hd), ("Hr", hop * hr))}
        yield {n: m if sub_bands > 1 else m[0] for n, m in links.items() if m.size}


def write_channels(path: AnyPath, scene: Any, *places: ArrayLike | None, **options: Any) -> None:
    """Write a channel file, with the arguments of trace_frames()."""
    given: tuple[Any, ...] = places
    write_frames(path, trace_frames(scene, *given, **options))
