# SPDX-License-Identifier: GPL-2.0-only
"""Fits IrsFdNrLink's loss of each modulation to Sionna's thresholds.

Usage: utils/python.sh -m irsfd.studies.nr_fit
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.stats import norm

_CODE_BLOCK_BITS = 8448
_ERROR_RATE = 0.1


def _get_ideal_threshold_db(rate: float) -> float:
    """Where an ideal code block of the largest size fails, in the normal approximation."""

    def get_margin(snr: float) -> float:
        spread = np.sqrt((1 - (1 + snr) ** -2) * rate / _CODE_BLOCK_BITS) / np.log(2)
        return float(np.log2(1 + snr) - rate - norm.isf(_ERROR_RATE) * spread)

    return float(10 * np.log10(brentq(get_margin, 2**rate - 1, 1e4)))


def fit() -> pd.DataFrame:
    """The mean, least and greatest loss in dB, by the bits of a symbol."""
    table = pd.read_csv(Path(__file__).with_name("nr-thresholds.csv"), comment="#")
    rates = table["bitsPerSymbol"] * table["codeRateX1024"] / 1024
    losses_db = table["sionnaDb"] - rates.map(_get_ideal_threshold_db)
    return losses_db.groupby(table["bitsPerSymbol"]).agg(["mean", "min", "max"])


if __name__ == "__main__":
    print(fit().round(2))
