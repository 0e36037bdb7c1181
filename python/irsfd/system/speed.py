# SPDX-License-Identifier: GPL-2.0-only
"""Wall time and memory of whole simulations, beside ns-3's own LTE and an older build."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from irsfd.campaign import CampaignError
from irsfd.store import find_program
from irsfd.system.study import Study

_GRID = "irs-fd-multi-cell --speed=1 --traffic=full-buffer"
_LARGE = "irs-fd-cell --txAntennas=64 --rxAntennas=64 --dlUsers=32 --ulUsers=32 --elements=1000"
_IMPAIRED = (
    "irs-fd-cell --phaseBits=2 --reflectionLossDb=1 --amplitudeFloor=0.2 --elementPattern=cosine "
    "--phaseErrorDeg=2 --reconfigurationFrames=10 --userCsiErrorDb=-20 --siCsiErrorDb=-40 "
    "--csiDelay=0.002 --controlOverhead=0.14 --pilotSymbols=1 --txEvmDb=-29 --rxDynamicRangeDb=60 "
    "--subBands=16 --link=nr --ulX=-15"
)

# Each one's command, its cells, its simulated seconds, and the row that it is set against.
_ROWS: dict[str, tuple[str, int, float, str]] = {
    "LTE, 1 cell": ("irs-fd-lte-peer --cells=1", 1, 1, ""),
    "LTE, 7 cells": ("irs-fd-lte-peer --cells=7", 7, 0.5, ""),
    "1 cell": (f"{_GRID} --cells=1", 1, 1, "LTE, 1 cell"),
    "7 cells": (f"{_GRID} --cells=7", 7, 0.5, "LTE, 7 cells"),
    "7 cells, 2 threads": (f"{_GRID} --cells=7 --threads=2", 7, 0.5, "LTE, 7 cells"),
    "19 cells": (f"{_GRID} --cells=19", 19, 0.1, "7 cells"),
    "57 sectors": (f"{_GRID} --scenario=uma --cells=57", 57, 0.03, "7 cells"),
}
_AGAINST_BASELINE = {
    "64 + 64 antennas": (f"{_LARGE} --speed=1", 0.02),
    "all impairments": (f"{_IMPAIRED} --speed=1", 0.2),
}


def _measure(command: str, seconds: float, bin_dir: Path | None = None) -> dict[str, float]:
    name, *flags = command.split()
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.json"
        flags += [f"--duration={seconds}"] + ([] if "peer" in name else [f"--json={result}"])
        start = time.perf_counter()
        with subprocess.Popen(
            [find_program(name, bin_dir), *flags], stdout=subprocess.DEVNULL
        ) as run:
            peak_kb = 0
            while run.poll() is None:
                peak_kb = max(peak_kb, _read_peak_kb(run.pid))
                time.sleep(0.02)
        wall_s = time.perf_counter() - start
        if run.returncode:
            raise CampaignError(f"{command} ended with status {run.returncode}")
        users = json.loads(result.read_text())["users"] if result.exists() else []
    goodputs = [user["goodputMbps"] for user in users]
    mean = np.prod(np.power(goodputs, 1 / len(goodputs))) if goodputs else np.nan
    return {
        "simulatedS": seconds,
        "wallS": wall_s,
        "memoryMb": peak_kb / 1024,
        "geometricMeanMbps": float(mean),
    }


def _read_peak_kb(pid: int) -> int:
    """A child's resource usage would count the memory of the Python that it was forked from."""
    try:
        lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    except OSError:
        return 0
    return max((int(line.split()[1]) for line in lines if line.startswith("VmHWM")), default=0)


def run(study: Study) -> None:
    """--scale multiplies the simulated times, and --baseline names another build's programs."""
    scale = float(str(study.flags.get("scale", 1)))
    rows: dict[str, dict[str, float]] = {}
    costs: dict[str, float] = {}
    for name, (command, cells, seconds, against) in _ROWS.items():
        row = rows[name] = _measure(command, scale * seconds)
        costs[name] = row["wallS"] / row["simulatedS"] / cells
        row["ratio"] = costs[name] / costs.get(against, np.nan)
    for name, (command, seconds) in _AGAINST_BASELINE.items():
        rows[name] = _measure(command, scale * seconds)
        if baseline := study.flags.get("baseline"):
            old = rows[f"{name}, baseline"] = _measure(
                command, scale * seconds, Path(str(baseline))
            )
            rows[name]["ratio"] = rows[name]["wallS"] / old["wallS"]
    study.write("speed", pd.DataFrame(rows).T.rename_axis("case").reset_index(), show=True)
