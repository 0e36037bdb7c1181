# SPDX-License-Identifier: GPL-2.0-only
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

_Arrays: TypeAlias = dict[str, Any]

class Setup:
    def __init__(self, values: dict[str, Any], /) -> None: ...

class Tracker:
    def __init__(self, setup: Setup, /) -> None: ...
    def track(self, setup: Setup, channel: _Arrays, v: ArrayLike | None, /) -> tuple[Any, ...]: ...

def solve(
    setup: Setup, channel: _Arrays, v: ArrayLike | None, start: _Arrays, /
) -> tuple[Any, ...]: ...
def score(setup: Setup, channel: _Arrays, allocation: _Arrays, /) -> tuple[Any, ...]: ...
