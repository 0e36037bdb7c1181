# SPDX-License-Identifier: GPL-2.0-only
"""One process of irs-fd-agent, which does not outlive its owner."""

import contextlib
import os
import shutil
import subprocess
import tempfile
import weakref
from dataclasses import dataclass
from typing import IO

import numpy as np
from numpy.typing import NDArray

_PROGRAM = "irs-fd-agent"


class SimulationError(RuntimeError):
    """The packet simulation is missing, refused its flags, or died."""


def find_agent() -> str:
    folders = [os.environ.get(name) for name in ("IRS_FD_BIN_DIR", "PATH")]
    found = shutil.which(_PROGRAM, path=os.pathsep.join(filter(None, folders)))
    if found is None:
        raise SimulationError(
            f"{_PROGRAM} is not on PATH. It comes with the ns-3 module, not pip: in a checkout "
            "run utils/build.sh and put the folder that it prints on PATH, or install the "
            "module with cmake --install or its Debian package"
        )
    return found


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

    def __init__(self, command: list[str]) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=self._errors)
        assert self._process.stdin and self._process.stdout
        self._input, self._output = self._process.stdin, self._process.stdout
        files: list[IO[bytes]] = [self._input, self._output, self._errors]
        self.close = weakref.finalize(self, _stop, self._process, files, os.getpid())
        self.state = self._read()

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
