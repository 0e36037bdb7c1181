# SPDX-License-Identifier: GPL-2.0-only
"""irsfd/Phases-v0."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

import gymnasium
import numpy as np
from gymnasium.spaces import Box
from numpy.typing import ArrayLike, NDArray

from irsfd._deployment import Deployment
from irsfd._settings import to_snake_case
from irsfd._shapes import measure_whole
from irsfd._solving import Result, evaluate, solve
from irsfd.envs._actions import Observation, Step, read_action
from irsfd.files import Frame
from irsfd.scoring import Setup, watts

_SMALL_CELL = {"tx_antennas": 1, "rx_antennas": 1, "dl_users": 1, "ul_users": 1, "elements": 32}
_NEED_THE_SOLVER = ("irs", "phase_bits", "reflection_loss_db", "amplitude_floor", "duplex")
_LARGEST_OBSERVATION = 10
_STEP_EFFORT: Any = 0.1  # Of the precoders and powers that go with the agent's phases


class PhasesEnv(gymnasium.Env[Observation, NDArray[np.float32]]):
    """The agent sets a surface, and is rewarded with the weighted sum rate.

    An episode holds one channel for `steps` steps: a new drop, or one of `channels`. The action
    has each element's phase over pi. With `precoders`, it goes on with the real and imaginary
    parts of W, scaled down to the budget if need be, and each uplink power from -1 (none) to 1.
    Without, the optimizer chooses those. With `mark`, info has "fast_wsr", the rate to beat.
    Other keywords are the fields of a Deployment and the solver's settings.
    """

    def __init__(
        self,
        channels: Sequence[Mapping[str, ArrayLike]] | None = None,
        precoders: bool = False,
        mark: bool = False,
        steps: int = 100,
        render_mode: None = None,
        **keywords: Any,
    ) -> None:
        keywords = {to_snake_case(name): value for name, value in keywords.items()}
        cell = {f.name: keywords.pop(f.name) for f in fields(Deployment) if f.name in keywords}
        for name in keywords.keys() & _NEED_THE_SOLVER:
            raise ValueError(f"{name} cannot be set: the agent has ideal phases, in full duplex")
        if channels is not None and (cell or not len(channels)):
            raise ValueError("channels needs at least one frame, and gives the whole deployment")
        if steps < 1:
            raise ValueError(f"steps={steps}: use at least 1")
        self._deployment = Deployment(**_SMALL_CELL | cell)
        self._channels = [
            {n: np.array(m, complex) for n, m in sorted(c.items())} for c in channels or ()
        ]
        self._settings = keywords
        self._step_settings = {"effort": _STEP_EFFORT} | keywords
        self._precoders, self._mark, self._steps = precoders, mark, steps
        self._channel = self._draw(np.random.default_rng(0))
        shapes = {
            tuple((n, m.shape) for n, m in c.items()) for c in [self._channel, *self._channels]
        }
        self._sizes = size = measure_whole(shapes.pop())
        if shapes or size.sub_bands > 1 or not size.elements:
            raise ValueError("the channels must be flat, of one size, and have a surface")
        solve(self._channel, v=np.ones(size.elements), **keywords)  # Checks the settings
        self._left = 0
        self._info: dict[str, Any] = {}
        self._observation = self._observe()
        extra = 2 * size.tx_antennas * size.dl_users + size.ul_users if precoders else 0
        self._box = Box(-1, 1, (size.elements + extra,), np.float32)
        self.action_space = self._box
        self.observation_space = Box(
            -_LARGEST_OBSERVATION, _LARGEST_OBSERVATION, self._observation.shape, np.float32
        )

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        super().reset(seed=seed)
        self._channel = self._draw(self.np_random)
        self._observation = self._observe()
        self._left = self._steps
        self._info = {"fast_wsr": solve(self._channel, **self._settings).wsr} if self._mark else {}
        return self._observation.copy(), dict(self._info)

    def step(self, action: NDArray[np.float32]) -> Step:
        result = self._apply(read_action(action, self._box))
        self._left -= 1
        info = self._info | {"dl_rates": result.dl_rates, "ul_rates": result.ul_rates}
        return self._observation.copy(), result.wsr, False, self._left <= 0, info

    @property
    def channel(self) -> Frame:
        """This episode's matrices."""
        return self._channel

    def _draw(self, random: np.random.Generator) -> Frame:
        if self._channels:
            return self._channels[random.integers(len(self._channels))]
        return self._deployment.draw(random)

    def _observe(self) -> Observation:
        """Each matrix over its RMS, as pairs of real and imaginary parts, and log10 of that RMS."""
        parts = []
        for _, matrix in sorted(self._channel.items()):
            rms = max(np.sqrt(np.mean(abs(matrix) ** 2)), 1e-30)
            parts += [(matrix.ravel() / rms).view(float), [np.log10(rms)]]
        whole: Observation = np.concatenate(parts).astype(np.float32)
        return whole.clip(-_LARGEST_OBSERVATION, _LARGEST_OBSERVATION)

    def _apply(self, action: NDArray[np.float64]) -> Result:
        size = self._sizes
        v = np.exp(1j * np.pi * action[: size.elements])
        if not self._precoders:
            return solve(self._channel, v=v, **self._step_settings)
        rest = action[size.elements :].clip(-1, 1)
        powers = len(rest) - size.ul_users
        w = rest[:powers].view(complex).reshape(size.tx_antennas, size.dl_users)
        bs_w = watts(self._settings.get("bs_power_dbm", Setup.bs_power_dbm))
        ue_w = watts(self._settings.get("ue_power_dbm", Setup.ue_power_dbm))
        w = w * np.sqrt(bs_w / max(np.vdot(w, w).real, 1))
        allocation = {"v": v, "W": w, "p": ue_w * (rest[powers:] + 1) / 2}
        return evaluate(self._channel, allocation, **self._settings)
