# SPDX-License-Identifier: GPL-2.0-only
"""The channel sets, their reference rates, and timed runs of the library on them."""

import csv
import json
import subprocess
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from irsfd._programs import locate
from irsfd.scoring import Vector

_SISO = {"txAntennas": 1, "rxAntennas": 1, "dlUsers": 1, "ulUsers": 1}
_SMALL = {"txAntennas": 4, "rxAntennas": 4, "dlUsers": 2, "ulUsers": 2}
_WALK: dict[str, float] = {"drops": 1, "frames": 200, "speed": 1}

# Flags of irs-fd-link, whose defaults are the paper's cell and 20 independent drops.
COLD_SETS: dict[str, dict[str, float]] = {
    "siso-paper": {**_SISO, "siDb": -60},
    "siso-apart": {**_SISO, "elements": 400, "siDb": -55, "ulX": -15},
    "siso-strong": {**_SISO, "siDb": -40, "ulX": -15},
    "mimo-small": {**_SMALL, "elements": 50, "siDb": -60},
    "mimo-paper": {},
    "mimo-apart": {"ulX": -15},
}
WALK = "mimo-walk"
SETS: dict[str, dict[str, float]] = {**COLD_SETS, WALK: {**_WALK, "ulX": -15}}

# A walk's frames are much alike, so every tenth is enough to compare with.
WALK_SAMPLING = 10


class BenchmarkError(Exception):
    """Bad input, or a program that failed."""


@dataclass(frozen=True)
class Run:
    """One method on some frames of one set."""

    frames: list[int]
    wsr: Vector
    seconds: Vector

    def first(self, count: int) -> "Run":
        return Run(self.frames[:count], self.wsr[:count], self.seconds[:count])

    def share_of(self, reference: dict[int, float]) -> float:
        """The mean WSR over the reference's, on the frames that both have."""
        common = [i for i, frame in enumerate(self.frames) if frame in reference]
        return float(self.wsr[common].sum() / sum(reference[self.frames[i]] for i in common))


def read_reference(path: Path) -> dict[str, dict[int, float]]:
    """A CSV of set,frame,wsr."""
    reference: dict[str, dict[int, float]] = defaultdict(dict)
    with path.open(newline="", encoding="utf-8-sig") as file:
        for number, line in enumerate(csv.DictReader(file), 2):
            try:
                name, frame, wsr = line["set"], int(line["frame"]), float(line["wsr"])
            except (KeyError, TypeError, ValueError):
                raise BenchmarkError(f"{path}, line {number}: expected set,frame,wsr") from None
            if not 0 < wsr < np.inf:
                raise BenchmarkError(f"{path}, line {number}: the WSR must be positive and finite")
            reference[name][frame] = wsr
    for name in SETS:
        if 0 not in reference[name]:
            raise BenchmarkError(f"{path} has no rate for frame 0 of {name}")
    return reference


@dataclass
class Bench:
    """Where the programs and files are. Each distinct run is made once."""

    bin_dir: Path | None
    scratch: Path
    seed: int
    frames: int
    highest_effort: float
    given_channels: Path | None = None
    given_reference: dict[str, dict[int, float]] | None = None

    def __post_init__(self) -> None:
        self._results: dict[tuple[str, ...], Any] = {}
        for name in SETS if self.given_channels else ():
            if not self.get_channels(name).is_file():
                raise BenchmarkError(f"there is no channel file {self.get_channels(name)}")

    def call(self, program: str, **flags: object) -> None:
        words = [f"--{name}={value}" for name, value in ({"RngRun": self.seed} | flags).items()]
        done = subprocess.run(
            [locate(program, self.bin_dir, BenchmarkError), *words],
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode != 0:
            raise BenchmarkError(f"{program} {' '.join(words)} failed: {done.stderr.strip()}")

    def draw(self, **flags: float) -> Path:
        """A channel file from the module's geometric channel."""
        path = self.scratch / ("_".join(f"{k}={v}" for k, v in flags.items()) + "_channels.csv")
        if not path.exists():
            self.call("irs-fd-link", solve="false", saveChannels=path, **flags)
        return path

    def draw_walk(self, **flags: float) -> Path:
        return self.draw(**(_WALK | flags))

    def get_channels(self, name: str) -> Path:
        if self.given_channels:
            return self.given_channels / f"{name}.csv"
        flags: dict[str, float] = {"drops": self.frames, **SETS[name]}
        return self.draw(**flags)

    def get_least_si_starts(self, name: str) -> Path:
        path = self.scratch / f"{name}-least-si.csv"
        if not path.exists():
            channels = self.get_channels(name)
            self.call("irs-fd-solve", channels=channels, output=path, irs="si-only", effort=0.1)
        return path

    def climb(self, name: str, **flags: object) -> tuple[float, float]:
        """The mean WSR of element-wise, at its start and at its end."""
        path = self.scratch / "climb.json"
        channels = self.get_channels(name)
        self.call("irs-fd-solve", channels=channels, json=path, solver="element-wise", **flags)
        frames = json.loads(path.read_text())["frames"]
        start, end = np.mean([[frame["objective"][0], frame["wsr"]] for frame in frames], 0)
        return start, end

    def measure(self, channels: Path, **flags: object) -> Any:
        """What irs-fd-solver-benchmark reports."""
        key = (str(channels), *sorted(f"{name}={value}" for name, value in flags.items()))
        if key not in self._results:
            path = self.scratch / "result.json"
            self.call("irs-fd-solver-benchmark", channels=channels, json=path, **flags)
            self._results[key] = json.loads(path.read_text())
        return self._results[key]

    def time(self, channels: Path, **flags: object) -> Run:
        rows = self.measure(channels, **flags)["frames"]
        return Run(
            [row["frame"] for row in rows],
            np.array([row["wsr"] for row in rows]),
            np.array([row["seconds"] for row in rows]),
        )

    def cold(self, name: str, effort: float = 1, **flags: object) -> Run:
        flags = {"frames": self.frames, "effort": effort} | flags
        return self.time(self.get_channels(name), task="cold", **flags)

    def get_paths(self) -> list[Any]:
        """The kernels' speed on each vector path that this processor has, widest first."""
        return list(
            self.measure(self.get_channels("mimo-paper"), task="kernels", frames=1)["paths"]
        )

    def search_walk(self, channels: Path) -> dict[int, float]:
        """Many-start results on a sample of a walk's frames."""
        effort = max(self.highest_effort / 10, 1)
        run = self.time(channels, task="cold", every=WALK_SAMPLING, effort=effort)
        return dict(zip(run.frames, run.wsr, strict=True))

    def get_reference(self, name: str) -> dict[int, float]:
        if self.given_reference:
            return self.given_reference[name]
        if name == WALK:
            return self.search_walk(self.get_channels(name))
        run = self.cold(name, self.highest_effort)
        return dict(zip(run.frames, run.wsr, strict=True))
