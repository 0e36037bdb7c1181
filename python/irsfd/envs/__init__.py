# SPDX-License-Identifier: GPL-2.0-only
"""Gymnasium environments. Importing this registers irsfd/Phases-v0 and irsfd/Scheduler-v0."""

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "irsfd.envs needs Gymnasium; install irsfd with the extra [rl]"
    ) from error

from irsfd.envs._phases import PhasesEnv
from irsfd.envs._scheduler import SchedulerEnv
from irsfd.envs._simulation import SimulationError

__all__ = ["PhasesEnv", "SchedulerEnv", "SimulationError"]

gymnasium.register("irsfd/Phases-v0", "irsfd.envs:PhasesEnv")
gymnasium.register("irsfd/Scheduler-v0", "irsfd.envs:SchedulerEnv")
