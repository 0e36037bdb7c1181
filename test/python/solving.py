# SPDX-License-Identifier: GPL-2.0-only
"""Random channels, and ways to run irs-fd-solve on them."""

import json
import os
import subprocess
import sys

import numpy as np

from irsfd.files import read_frames, write_frames
from irsfd.store import find_program, format_value


def draw(seed=1, frames=2, nt=3, nr=2, k=2, ul=2, m=6, bands=None):
    """Rayleigh links at sizes that make every path and every interferer matter."""
    random = np.random.default_rng(seed)
    links = {
        "Gt": (m, nt, 3e-3),
        "Gr": (nr, m, 3e-3),
        "Gsi": (nr, nt, 3e-5),
        "Hd": (k, nt, 4e-5),
        "Hr": (k, m, 3e-3),
        "Fd": (nr, ul, 4e-5),
        "Fr": (m, ul, 3e-3),
        "Q": (k, ul, 5e-6),
    }

    def matrix(rows, columns, scale):
        shape = (bands, rows, columns) if bands else (rows, columns)
        return scale * (random.normal(size=shape) + 1j * random.normal(size=shape))

    return [
        {name: matrix(*link) for name, link in links.items() if link[0] * link[1]}
        for _ in range(frames)
    ]


def command(**flags):
    arguments = [f"--{name}={format_value(value)}" for name, value in flags.items()]
    return [str(find_program("irs-fd-solve")), *arguments]


def solve(folder, frames=None, **flags):
    """The JSON and the allocations for these frames, or else for folder/in.csv."""
    if frames is not None:
        write_frames(folder / "in.csv", frames)
    flags = {"channels": "in.csv", "output": "out.csv", "json": "out.json"} | flags
    subprocess.run(command(**flags), cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return json.loads((folder / "out.json").read_text()), list(read_frames(folder / "out.csv"))


def refuse(folder, **flags):
    """The one line with which the program fails. It must leave the folder as it was."""
    before = {path: path.read_bytes() for path in folder.iterdir()}
    flags = {"channels": "in.csv", "output": "out.csv", "json": "out.json"} | flags
    ended = subprocess.run(command(**flags), cwd=folder, capture_output=True, text=True)
    assert (ended.returncode, ended.stdout, ended.stderr.count("\n")) == (1, "", 1)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    return ended.stderr


def peak_memory_mb(arguments):
    """Started from pytest itself, a program's peak would count pytest's memory too."""
    script = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    launcher = [sys.executable, "-S", "-c", script]
    return int(subprocess.check_output([*launcher, *map(os.fspath, arguments)])) / 1024


class Tensor:
    """As PyTorch's: it gives NumPy nothing while it records gradients."""

    def __init__(self, values, recording=True):
        self._values, self._recording = np.asarray(values), recording
        self.shape = self._values.shape

    def detach(self):
        return Tensor(self._values, recording=False)

    def __array__(self, dtype=None, copy=None):
        if self._recording:
            raise RuntimeError("Can't call numpy() on Tensor that requires grad")
        return self._values
