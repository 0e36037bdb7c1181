# SPDX-License-Identifier: GPL-2.0-only
"""Convert an allocation or channel file to .mat or .npz, with one variable for each matrix.

MATLAB gets rows x columns x sub-bands x frames, and NumPy frames x sub-bands x rows x columns.
Only a matrix that is given for each sub-band has that axis.
"""

import argparse
import io
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io

from irsfd.arguments import converting
from irsfd.files import read_frames
from irsfd.output import write_whole

_REAL = ("p", "order")


def _read(path: Path) -> dict[str, Any]:
    try:
        frames = list(read_frames(path))
    except (KeyError, TypeError, IndexError, UnicodeError):
        raise ValueError(f"{path} is not a file as the module's programs write them") from None
    if not frames:
        raise ValueError(f"{path} has no frame")
    arrays = {}
    for name, last in frames[-1].items():
        # Only the decoding order can be absent from the first frames.
        array = np.stack([frame.get(name, np.full_like(last, np.nan)) for frame in frames])
        arrays[name] = array.real if name in _REAL else array
    return arrays


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="irsfd export",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True, help="a .mat or .npz file")
    options = parser.parse_args(arguments)
    with converting([options.file], options.output):
        suffix = options.output.suffix.lower()
        if suffix not in (".mat", ".npz"):
            raise ValueError(f"--output {options.output}: use the suffix .mat or .npz")
        arrays = _read(options.file)
        content = io.BytesIO()
        if suffix == ".npz":
            np.savez_compressed(content, **arrays)
        else:
            arrays = {name: array.T.swapaxes(0, 1) for name, array in arrays.items()}
            scipy.io.savemat(content, arrays, do_compression=True)
        write_whole(options.output, [content.getvalue()])
    print(options.output)
