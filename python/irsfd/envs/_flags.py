# SPDX-License-Identifier: GPL-2.0-only
"""The keywords of irsfd/Scheduler-v0, as flags of irs-fd-agent."""

import os
import re
from dataclasses import fields
from typing import Any

from irsfd._deployment import Deployment
from irsfd._inputs import read_channel, read_count, to_plain, warn
from irsfd._settings import DEFAULTS, READERS, to_snake_case
from irsfd.envs._simulation import SimulationError
from irsfd.files import read_frames
from irsfd.store import format_value

_GLOBALS = {"rngRun": "RngRun", "rngSeed": "RngSeed"}
# The kinds of traffic that read each flag which not all do.
_TRAFFIC: dict[str, tuple[str, ...]] = {"dl_file_bytes": ("ftp3",), "ul_file_bytes": ("ftp3",)}
# The flags that describe a scene, with their defaults.
_SCENE: dict[str, Any] = {field.name: field.default for field in fields(Deployment)}
_SCENE |= {
    "speed": 0,
    "line_of_sight": "random",
    "element_gain_db": 0,
    "element_pattern": "isotropic",
}


def read_flags(keywords: dict[str, Any]) -> tuple[list[str], int | None]:
    """The flags, and the run if one is named. The program checks the names and the values."""
    flags: dict[str, Any] = {}
    for keyword, value in keywords.items():
        name = re.sub("_(.)", lambda letter: letter[1].upper(), keyword)
        name = _GLOBALS.get(name, name)
        if name in flags:
            raise ValueError(f"{keyword} is given twice, in two spellings")
        flags[name] = to_plain(keyword, value) if hasattr(value, "shape") else value
    if "scheduler" in flags:
        raise SimulationError("scheduler has no effect: the agent gives the weights")
    if flags.get("warmUp") not in (None, 0, "0", "off"):
        raise SimulationError("warm_up has no effect: every frame is rewarded")
    _warn_of_unread({to_snake_case(name): value for name, value in flags.items()})
    if flags.get("channels"):
        # Every episode opens it again, wherever the user has moved to by then.
        flags["channels"] = os.path.abspath(os.fsdecode(flags["channels"]))
        _check_scene(flags)
    run = read_count("RngRun", flags.pop("RngRun"), 0, 2**63) if "RngRun" in flags else None
    return [f"--{name}={format_value(value)}" for name, value in flags.items()], run


def _warn_of_unread(flags: dict[str, Any]) -> None:
    """No refusal, as with solve(): a comparison rightly gives every case the same keywords."""
    for switch, default, readers in (("solver", "fast", READERS), ("traffic", "udp", _TRAFFIC)):
        chosen = str(flags.get(switch, default)).lower()
        for name in sorted(flags.keys() & readers.keys()):
            if chosen not in readers[name] and flags[name] not in (None, DEFAULTS.get(name, "off")):
                owners = " and ".join(readers[name])
                warn(f"{name} has no effect on {switch}={chosen!r}; it is for {owners}")


def _check_scene(flags: dict[str, Any]) -> None:
    scene = {to_snake_case(name): value for name, value in flags.items()}
    names = sorted(scene.keys() & _SCENE)
    sizes = read_channel(next(read_frames(flags["channels"])))[1] if names else None
    for name in names:
        harmless = getattr(sizes, name, _SCENE[name])
        if scene[name] not in (harmless, str(harmless)):
            raise SimulationError(f"{name} has no effect: channels gives the whole scene")
