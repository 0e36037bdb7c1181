# SPDX-License-Identifier: GPL-2.0-only
"""Cascaded channels, split into two hops that give the same products."""

import numpy as np

from irsfd.files import Matrix

_TOLERANCE = 1e-5  # Allows for single precision


def split(name: str, cascades: Matrix) -> tuple[Matrix, Matrix]:
    """From ... x users x M x antennas, each diag(h) G, give h (users x M) and G (M x antennas).

    An element's phase and scale can be moved from one hop to the other without changing any rate
    of a cell that has one direction. So the strongest user's h is taken as 1.
    """
    strongest = np.linalg.norm(cascades, axis=-1, keepdims=True).argmax(axis=-3, keepdims=True)
    shared = np.take_along_axis(cascades, strongest, axis=-3)
    power = (shared * shared.conj()).sum(axis=-1).real
    own = (cascades * shared.conj()).sum(axis=-1) / np.where(power > 0, power, 1)
    np.put_along_axis(own, strongest[..., 0], 1, axis=-2)
    errors = np.linalg.norm(cascades - own[..., None] * shared, axis=-1)
    if (errors > _TOLERANCE * np.sqrt(power)).any():
        raise ValueError(f"the users of {name} do not share one link between surface and antennas")
    return own, shared[..., 0, :, :]
