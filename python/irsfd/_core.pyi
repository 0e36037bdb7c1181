# SPDX-License-Identifier: GPL-2.0-only
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Array: TypeAlias = NDArray[np.complex128] | None
_Arrays: TypeAlias = Sequence[_Array]

class Setup:
    def __init__(self, values: dict[str, Any], /) -> None: ...

class Tracker:
    def __init__(self, setup: Setup, /) -> None: ...
    def track(
        self, setup: Setup, sizes: Sequence[int], matrices: _Arrays, fixed: _Array, /
    ) -> tuple[Any, ...]: ...

def solve(
    setup: Setup, sizes: Sequence[int], matrices: _Arrays, fixed: _Array, start: _Arrays | None, /
) -> tuple[Any, ...]: ...
def score(
    setup: Setup, sizes: Sequence[int], matrices: _Arrays, parts: _Arrays, /
) -> tuple[Any, ...]: ...
