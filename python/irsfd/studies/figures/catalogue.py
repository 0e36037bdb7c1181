# SPDX-License-Identifier: GPL-2.0-only
"""What each figure shows, and the runs that it needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from irsfd.campaign import Point

Flags = Mapping[str, object]

LINK = "irs-fd-link"
CELL = "irs-fd-cell"

#: Each row of panels, with its element gain in dBi. The paper states no gain; 4.2 is our fit.
GEOMETRIES = {"stated geometry": 0.0, "fitted 4.2 dBi elements": 4.2}


@dataclass(frozen=True)
class Axis:
    flag: str
    column: str
    label: str
    values: tuple[float, ...]


@dataclass(frozen=True)
class Quantity:
    """A number in each frame of irs-fd-link's JSON, or at the top of irs-fd-cell's."""

    key: str
    name: str
    unit: str


@dataclass(frozen=True)
class Curve:
    label: str
    flags: Flags
    style: int  #: The same scheme has the same colour in every figure
    dashed: bool = False
    quantity: Quantity | None = None  #: If it is not the figure's own
    algorithm_only: bool = False  #: Left out of the panels of fast


@dataclass(frozen=True)
class Setting:
    """A program, its fixed flags, and the paper's algorithm for that cell."""

    program: str
    flags: Flags
    algorithm: str
    seeds_per_batch: int = 1


@dataclass(frozen=True)
class Figure:
    name: str
    number: int | None  #: In the paper, whose Fig. 1 is a sketch
    title: str
    setting: Setting
    flags: Flags
    axis: Axis
    quantity: Quantity
    curves: tuple[Curve, ...]

    @property
    def solvers(self) -> tuple[str, str]:
        return self.setting.algorithm, "fast"

    def point(self, geometry: str, solver: str, curve: Curve, x: float) -> Point:
        flags = {**self.setting.flags, **self.flags, **curve.flags, self.axis.flag: x}
        flags |= {"solver": solver, "elementGainDb": GEOMETRIES[geometry]}
        # A flag that cannot matter is left out, so that such points share one run.
        if flags.get("irs") == "none":
            del flags["elements"], flags["elementGainDb"]
        if flags.get("duplex") == "half":
            del flags["siDb"]
        return Point(self.setting.program, flags)


_ONE_EACH = {"txAntennas": 1, "rxAntennas": 1, "dlUsers": 1, "ulUsers": 1}
_SINGLE_USER = Setting(LINK, _ONE_EACH | {"drops": 20}, "sca")
_MULTI_USER = Setting(LINK, {"drops": 4, "siDb": -45, "elements": 200, "dlX": 25}, "element-wise")
# Fixed weights, as in the paper. Each seed is one drop. Once the queues have filled and the solver
# has settled, a still channel needs few frames.
_SHORT_RUN = {"scheduler": "weighted-sum-rate", "duration": 0.08, "warmUp": 0.06}
_PACKETS = Setting(CELL, _ONE_EACH | _SHORT_RUN, "sca", seeds_per_batch=6)

_ELEMENTS = Axis("elements", "elements", "Surface elements M", tuple(range(50, 401, 50)))
_SI = Axis(
    "siDb", "loop_gain_db", "Loop gain (dB)", (-90, -80, -70, -60, -55, -50, -45, -42, -40, -35)
)
_DISTANCE = Axis(
    "dlX", "dl_distance_m", "Distance to the downlink users (m)", (25, 50, 75, 100, 150)
)

_WSR = Quantity("wsr", "Weighted sum rate", "bit/s/Hz")
_DL_RATE = Quantity("dlRate", "Downlink rate", "bit/s/Hz")
_UL_RATE = Quantity("ulRate", "Uplink rate", "bit/s/Hz")
_RATE = Quantity("", "Rate", "bit/s/Hz")
_SI_SHARE = Quantity("siShare", "Residual SI power", "share of the loop's")
_GOODPUT = Quantity("goodputMbps", "Goodput, both directions", "Mbit/s")

_OPTIMIZED = Curve("Optimized", {}, 0)
_SI_ONLY = Curve("SI only, relaxed", {"irs": "si-only-relaxed"}, 1)
_DL_ASSISTED = Curve("DL-assisted", {"irs": "dl-only"}, 2)
_UL_ASSISTED = Curve("UL-assisted", {"irs": "ul-only"}, 3)
_RANDOM = Curve("Random IRS", {"irs": "random"}, 4)
_NO_IRS = Curve("No IRS", {"irs": "none"}, 6)
_HALF = Curve("Half duplex", {"duplex": "half"}, 5, dashed=True)

_SCHEMES = (_OPTIMIZED, _SI_ONLY, _DL_ASSISTED, _UL_ASSISTED, _RANDOM, _NO_IRS)
_UL_SCHEMES = (_OPTIMIZED, _SI_ONLY, _UL_ASSISTED, _RANDOM, _NO_IRS)
_DUPLEX = (
    replace(_OPTIMIZED, label="Full duplex"),
    _HALF,
    replace(_NO_IRS, label="Full duplex, no IRS"),
    Curve("Half duplex, no IRS", {"duplex": "half", "irs": "none"}, 7, dashed=True),
)
_DIRECTIONS = (
    Curve("Downlink", {}, 2, quantity=_DL_RATE),
    Curve("Uplink", {}, 3, quantity=_UL_RATE),
)

_UPLINK_ALONE = {"siDb": -40, "fullPower": True, "dlWeight": 0}


def _by_elements(name: str, number: int, title: str, curves: tuple[Curve, ...]) -> Figure:
    title += ", loop at -40 dB"
    quantity = _RATE if curves is _DIRECTIONS else _WSR
    return Figure(name, number, title, _SINGLE_USER, {"siDb": -40}, _ELEMENTS, quantity, curves)


def _by_si(name: str, number: int, title: str, curves: tuple[Curve, ...]) -> Figure:
    title += ", 200 elements"
    quantity = _RATE if curves is _DIRECTIONS else _WSR
    return Figure(name, number, title, _SINGLE_USER, {"elements": 200}, _SI, quantity, curves)


def _twin(figure: Figure, values: tuple[float, ...]) -> Figure:
    return replace(
        figure,
        name=figure.name.replace("duplex", "goodput"),
        number=None,
        title=f"Fig. {figure.number} at packet level: UDP over 20 MHz",
        setting=_PACKETS,
        axis=replace(figure.axis, values=values),
        quantity=_GOODPUT,
    )


_UL_RATE_FIGURE = Figure(
    "ul-rate-vs-elements",
    2,
    "Uplink rate at full power, loop at -40 dB",
    _SINGLE_USER,
    _UPLINK_ALONE,
    _ELEMENTS,
    _UL_RATE,
    _UL_SCHEMES,
)
_DUPLEX_BY_ELEMENTS = _by_elements("duplex-vs-elements", 4, "Full against half duplex", _DUPLEX)
_DUPLEX_BY_SI = _by_si("duplex-vs-si", 5, "Full against half duplex", _DUPLEX)
_MULTI_USER_FIGURE = Figure(
    "multi-user-vs-elements",
    10,
    "8 + 8 antennas, 6 + 2 users, loop at -45 dB",
    _MULTI_USER,
    {},
    replace(_ELEMENTS, values=(50, 100, 200, 300, 400)),
    _WSR,
    (
        _OPTIMIZED,
        Curve("Optimized: its start", {}, 7, True, replace(_WSR, key="startWsr"), True),
        Curve("Optimized: exact update", {"exactElementUpdate": True}, 0, True, None, True),
        *_SCHEMES[1:],
        _HALF,
    ),
)

FIGURES = (
    _UL_RATE_FIGURE,
    replace(
        _UL_RATE_FIGURE,
        name="residual-si-vs-elements",
        number=3,
        title="Residual SI at full power, loop at -40 dB",
        quantity=_SI_SHARE,
    ),
    _DUPLEX_BY_ELEMENTS,
    _DUPLEX_BY_SI,
    _by_si("rates-vs-si", 6, "Each direction's rate", _DIRECTIONS),
    _by_elements("rates-vs-elements", 7, "Each direction's rate", _DIRECTIONS),
    _by_si("schemes-vs-si", 8, "All schemes", _SCHEMES),
    _by_elements("schemes-vs-elements", 9, "All schemes", _SCHEMES),
    _MULTI_USER_FIGURE,
    replace(
        _MULTI_USER_FIGURE,
        name="multi-user-vs-distance",
        number=11,
        title=_MULTI_USER_FIGURE.title + ", 200 elements",
        axis=_DISTANCE,
    ),
    _twin(_DUPLEX_BY_ELEMENTS, (50, 200, 300, 400)),
    _twin(_DUPLEX_BY_SI, (-90, -70, -55, -45, -35)),
)
