# SPDX-License-Identifier: GPL-2.0-only
"""What the environments ask of any action."""

from typing import Any

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import ArrayLike, NDArray

Observation = NDArray[np.float32]
Step = tuple[Observation, float, bool, bool, dict[str, Any]]


def read_action(action: ArrayLike, space: Box) -> NDArray[np.float64]:
    values = np.asarray(action, float)
    if values.shape != space.shape:
        raise ValueError(f"the action has the shape {values.shape}, not {space.shape}")
    if not np.isfinite(values).all():
        raise ValueError("the action holds NaN or an infinite entry")
    return values
