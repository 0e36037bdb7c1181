# SPDX-License-Identifier: GPL-2.0-only
"""What the command lines share."""

import argparse
import contextlib
import math
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from irsfd.store import CampaignError


def positive(convert: Callable[[str], float], below: float = math.inf) -> Callable[[str], float]:
    """An argparse type for a number above 0."""

    def number(text: str) -> float:
        value = convert(text)
        if not 0 < value < below:
            limit = f" and below {below}" if below < math.inf else ""
            raise argparse.ArgumentTypeError(f"{text} is not above 0{limit}")
        return value

    return number


@contextlib.contextmanager
def converting(inputs: list[Path], output: Path) -> Iterator[None]:
    """Guard the inputs, and end the program with one message if a file is bad."""
    try:
        if output.exists() and any(path.exists() and path.samefile(output) for path in inputs):
            raise ValueError(f"--output {output} is also an input")
        if not output.resolve().parent.is_dir():
            raise ValueError(f"--output {output}: there is no such folder")
        yield
    except (ValueError, OSError) as error:
        sys.exit(f"error: {error}")


@contextlib.contextmanager
def campaigning() -> Iterator[None]:
    """End the program with one message if a campaign fails or is interrupted."""
    try:
        yield
    except (CampaignError, OSError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        print("interrupted; run the same command to resume", file=sys.stderr)
        sys.exit(130)
