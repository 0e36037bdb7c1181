# SPDX-License-Identifier: GPL-2.0-only
"""One process of irs-fd-agent, which does not outlive its owner."""

import contextlib
import os
import subprocess
import tempfile
import weakref
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

from irsfd._programs import locate

_PROGRAM = "irs-fd-agent"


class SimulationError(RuntimeError):
    """The packet simulation is missing, refused its flags, or died."""


@dataclass(frozen=True)
class State:
    ended: bool
    time_s: float
    dl_users: int
    users: NDArray[np.float64]  # For each: backlog bytes, wait in s, guessed rate, bytes decoded


def _stop(process: subprocess.Popen[bytes], files: list[IO[bytes]], owner: int) -> None:
    if os.getpid() == owner:  # A forked copy must leave the original's process alone.
        process.kill()
        process.wait()
    for file in files:
        with contextlib.suppress(OSError):
            file.close()


class Simulation:
    """If its owner is killed, the program reads the end of its input and exits."""

    def __init__(self, flags: list[str]) -> None:
        command = [str(locate(_PROGRAM, None, SimulationError)), *flags]
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        pipe = subprocess.PIPE
        # In a group of its own, it outlives a Ctrl-C that its owner catches.
        self._process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=self._errors, process_group=0
        )
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        files: list[IO[bytes]] = [self._input, self._output, self._errors]
        self.close = weakref.finalize(self, _stop, self._process, files, os.getpid())
        try:
            self.state = self._read()
        except BaseException:
            self.close()
            raise

    def advance(self, weights: list[float]) -> None:
        with contextlib.suppress(BrokenPipeError):  # Reading tells why
            self._input.write(" ".join(map(repr, weights)).encode() + b"\n")
            self._input.flush()
        self.state = self._read()

    def _read(self) -> State:
        line = self._output.readline()
        if not (line.endswith(b"\n") and line.startswith((b"frame ", b"end "))):
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(1)
            self._errors.seek(0)
            cause = (line + self._errors.read()).decode(errors="replace").strip()[-2000:]
            self.close()
            raise SimulationError(
                f"{_PROGRAM} ended with status {self._process.returncode}: {cause}"
            )
        kind, time_s, dl_users, *numbers = line.split()
        users = np.array(numbers, float).reshape(-1, 4)
        return State(kind == b"end", float(time_s), int(dl_users), users)
