# SPDX-License-Identifier: GPL-2.0-only
"""What one --map names: a variable, the meaning of its axes, and a transposition."""

from dataclasses import dataclass

import numpy as np

from irsfd._exchange.variables import Variable
from irsfd._shapes import Shape
from irsfd.files import Matrix

ORDER = "fburc"  # Frames, sub-bands, the users of a cascade, rows and columns
_ROW_VECTORS = ("Hd", "Hr", "Gr", "Cu")


@dataclass(frozen=True)
class Term:
    variable: Variable
    axes: str  # One letter of ORDER for each stored axis, after any transposition
    conjugate: bool

    @property
    def shape(self) -> Shape:
        sizes = dict(zip(self.axes, self.variable.shape, strict=False))
        return tuple(sizes.get(axis, 1) for axis in ORDER)

    def load(self) -> Matrix:
        """The values, with all the axes of ORDER."""
        array = self.variable.load()
        axes = self.axes[: array.ndim]
        array = array.transpose([axes.index(a) for a in ORDER if a in axes]).reshape(self.shape)
        if not (abs(array) <= 1e15).all():
            raise ValueError(f"{self.variable.name} holds NaN, infinity or a value beyond 1e15")
        return np.conj(array) if self.conjugate else array


def get_default_axes(matrix: str, variable: Variable, frame_axis: str | None, bands: bool) -> str:
    count = len(variable.shape)
    if count < 2:
        return "c" if matrix in _ROW_VECTORS else "r"
    extra = ("bf" if bands else "f")[: count - 2]
    if count > 2 + len(extra):
        raise ValueError(
            f"{variable.name} has {count} axes; say what they are with --sub-bands or --axes"
        )
    last = variable.matlab if frame_axis is None else frame_axis == "last"
    return "rc" + extra if last else extra[::-1] + "rc"


def make_term(matrix: str, variable: Variable, axes: str, transposition: str) -> Term:
    allowed = ORDER if matrix[0] == "C" else ORDER.replace("u", "")
    if len(set(axes)) != len(axes) or not set(axes) <= set(allowed):
        raise ValueError(f"--axes {axes}: use each of the letters {allowed} at most once")
    # MATLAB drops last axes of size 1.
    if len(axes) < len(variable.shape) or (
        len(axes) > max(len(variable.shape), 1) and not variable.matlab
    ):
        raise ValueError(f"--axes {axes} does not fit {variable.name}, of shape {variable.shape}")
    # A plain vector is a row or a column as the matrix needs, so there is nothing to transpose.
    if transposition and len(variable.shape) > 1:
        axes = axes.translate(str.maketrans("rc", "cr"))
    return Term(variable, axes, transposition == "'")
