# SPDX-License-Identifier: GPL-2.0-only
"""Ways to run irsfd import in the current folder."""

import contextlib
import io
from pathlib import Path

import numpy as np
import pytest

from irsfd._exchange import importing
from irsfd.files import read_frames


def convert(words, *more):
    importing.main([*words.split(), *more, "--output", "out.csv"])
    return list(read_frames(Path("out.csv")))


def take(files, name):
    """The variable as Hd, with its frames along the last axis."""
    return np.stack([frame["Hd"] for frame in convert(files, "--map", f"Hd={name}")], axis=-1)


def list_variables(files):
    """What the listing says of each FILE:NAME."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        importing.main(files.split())
    return dict(line[2:].split("  ", 1) for line in output.getvalue().splitlines()[1:])


def fail(words):
    """The error, without the listing that may follow. The folder must stay as it was."""
    before = set(Path().iterdir())
    with pytest.raises(SystemExit) as ended:
        importing.main([*words.split(), "--output", "refused.csv"])
    assert set(Path().iterdir()) == before
    return str(ended.value).partition("The variables are")[0]
