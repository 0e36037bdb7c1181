# SPDX-License-Identifier: GPL-2.0-only
"""The solver's seed as irs-fd-solve draws it, so that seed=N gives the result of --RngRun=N.

ns-3's generator is MRG32k3a (L'Ecuyer, Operations Research 47, 1999): two linear recurrences, in
which streams are 2**127 steps apart, and runs 2**76.
"""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Each one's modulus, and the factors of its last three values, oldest first.
_RECURRENCES = ((4294967087, (-810728, 1403580, 0)), (4294944443, (-1370589, 0, 527612)))
_FIRST_FIXED_STREAM = 2**63


def _advance(modulus: int, factors: tuple[int, ...], steps: int) -> NDArray[Any]:
    jump = np.array([(0, 1, 0), (0, 0, 1), factors], dtype=object)
    state = np.ones(3, dtype=object)
    while steps:
        if steps % 2:
            state = jump @ state % modulus
        jump = jump @ jump % modulus
        steps //= 2
    return state


@functools.lru_cache(maxsize=1024)
def get_solver_seed(run: int) -> int:
    steps = (_FIRST_FIXED_STREAM << 127) + (run << 76) + 2
    first, second = (_advance(*recurrence, steps)[1:] for recurrence in _RECURRENCES)
    modulus = _RECURRENCES[0][0]
    high, low = (int((d % modulus or modulus) / (modulus + 1) * 2**32) for d in first - second)
    return high << 32 | low
