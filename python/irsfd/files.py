# SPDX-License-Identifier: GPL-2.0-only
"""Channel and allocation files as NumPy arrays.

A frame maps names to complex matrices. In a file with sub-bands, a matrix that is given per
sub-band has the shape (bands, rows, columns). The reader takes files in the plain form that the
programs write; they themselves accept many more.
"""

import csv
import itertools
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from irsfd.output import write_whole

Matrix = NDArray[np.complex128]
Frame = dict[str, Matrix]


def read_frames(path: Path) -> Iterator[Frame]:
    """Each frame in turn, with the matrices that it keeps from earlier frames."""
    frame: Frame = {}
    with path.open(newline="") as file:
        groups = itertools.groupby(csv.DictReader(file), key=lambda line: int(line["frame"]))
        for expected, (number, lines) in enumerate(groups):
            if number != expected:
                raise ValueError(f"{path}: frame {number} comes where frame {expected} should")
            frame = frame | _assemble(lines, frame, f"{path}, frame {number}")
            yield frame


def _assemble(lines: Iterable[dict[str, str]], last: Frame, where: str) -> Frame:
    entries: dict[str, tuple[list[list[int]], list[complex]]] = {}
    for line in lines:
        places, values = entries.setdefault(line["matrix"], ([], []))
        places.append([int(line[axis]) for axis in ("band", "row", "col") if line.get(axis)])
        values.append(complex(float(line["re"]), float(line["im"])))
    frame = {}
    for name, (places, values) in entries.items():
        index = np.array(places).T
        shape = last[name].shape if name in last else tuple(index.max(axis=1) + 1)
        matrix = last[name].copy() if name in last else np.full(shape, np.nan, complex)
        matrix[tuple(index)] = values
        whole = shape[-2] * shape[-1] * (len(set(index[0])) if len(shape) == 3 else 1)
        distinct = len(set(map(tuple, places)))
        if not len(values) == distinct == whole or not np.isfinite(matrix).all():
            raise ValueError(f"{where}: {name} has a missing, doubled or infinite entry")
        frame[name] = matrix
    return frame


def write_frames(path: Path, frames: Iterable[Mapping[str, ArrayLike]]) -> None:
    """Write the frames at full precision, leaving out matrices that have not changed."""
    write_whole(path, (text.encode() for text in _format(frames)))


def _format(frames: Iterable[Mapping[str, ArrayLike]]) -> Iterator[str]:
    last: Frame = {}
    banded = False
    for number, given in enumerate(frames):
        frame = {name: np.array(matrix, complex) for name, matrix in given.items()}
        frame = {name: matrix for name, matrix in frame.items() if matrix.size}
        if number == 0:
            banded = any(matrix.ndim == 3 for matrix in frame.values())
            yield "frame,band,matrix,row,col,re,im\n" if banded else "frame,matrix,row,col,re,im\n"
        changed = [n for n in frame if n not in last or not np.array_equal(frame[n], last[n])]
        for name in changed or [min(frame, key=lambda n: frame[n].size)]:
            matrix = frame[name]
            if matrix.ndim not in ((2, 3) if banded else (2,)):
                raise ValueError(f"{name} has the shape {matrix.shape}, not rows by columns")
            for (*band, row, column), value in np.ndenumerate(matrix):
                start = f"{number},{band[0] if band else ''}" if banded else number
                yield f"{start},{name},{row},{column},{value.real:.17g},{value.imag:.17g}\n"
        last |= frame
