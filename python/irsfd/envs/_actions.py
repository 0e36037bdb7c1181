# SPDX-License-Identifier: GPL-2.0-only
"""What the environments ask of any action, and of Gymnasium's own arguments."""

from typing import Any

import numpy as np
from gymnasium.spaces import Box
from numpy.typing import ArrayLike, NDArray

from irsfd._inputs import to_real

Observation = NDArray[np.float32]
Step = tuple[Observation, float, bool, bool, dict[str, Any]]


def read_action(action: ArrayLike, space: Box) -> NDArray[np.float64]:
    values = to_real("the action", action)
    if values.shape != space.shape:
        raise ValueError(f"the action has the shape {values.shape}, not {space.shape}")
    if not np.isfinite(values).all():
        raise ValueError("the action holds NaN or an infinite entry")
    return values


def refuse_render_mode(render_mode: object) -> None:
    # Stable-Baselines3 offers a mode unasked, and tries again without it after a TypeError.
    if render_mode is not None:
        raise TypeError(f"render_mode={render_mode!r}: this environment draws nothing")


def refuse_options(options: dict[str, Any] | None) -> None:
    if options:
        raise ValueError(f"reset() has no options, so {next(iter(options))!r} would have no effect")
