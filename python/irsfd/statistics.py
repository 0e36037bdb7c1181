# SPDX-License-Identifier: GPL-2.0-only
"""Means with confidence intervals."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit


class Estimate(NamedTuple):
    """What too few samples cannot give is NaN."""

    mean: float
    ci_low: float
    ci_high: float
    std: float
    n: int


def estimate(samples: Iterable[float | None], confidence: float = 0.95) -> Estimate:
    """The mean of the finite samples, with its two-sided Student-t interval."""
    if not 0 < confidence < 1:
        raise ValueError(f"the confidence is {confidence}; it must be between 0 and 1")
    values = [value for value in samples if value is not None and math.isfinite(value)]
    n = len(values)
    mean = math.fsum(values) / n if n else math.nan
    if n < 2:
        return Estimate(mean, math.nan, math.nan, math.nan, n)
    std = float(np.std(values, ddof=1))
    margin = float(stdtrit(n - 1, (1 + confidence) / 2)) * std / math.sqrt(n)
    return Estimate(mean, mean - margin, mean + margin, std, n)
