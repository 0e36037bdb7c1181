# SPDX-License-Identifier: GPL-2.0-only
"""Runs a figure's points, and turns them into a table and a plot."""

import itertools
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd

from irsfd import plotting
from irsfd.campaign import Point, Results, Run
from irsfd.statistics import estimate
from irsfd.studies.figures.catalogue import GEOMETRIES, LINK, Figure

#: Runs the points with the seeds.
Campaign = Callable[[Sequence[Point], range], Results]


def _get_samples(runs: Sequence[Run], key: str) -> list[float | None]:
    """One value for each drop."""
    outputs = [run.read() for run in runs]
    if runs[0].point.program == LINK:
        outputs = [frame for output in outputs for frame in output["frames"]]
    return [output[key] for output in outputs]


def tabulate(figure: Figure, batches: int, campaign: Campaign) -> pd.DataFrame:
    """A row for each point of each curve, with the mean over drops and its 95% interval."""
    cases = list(itertools.product(GEOMETRIES, figure.solvers, figure.curves, figure.axis.values))
    cases = [case for case in cases if case[1] != "fast" or not case[2].algorithm_only]
    seeds = range(1, 1 + batches * figure.setting.seeds_per_batch)
    results = campaign([figure.point(*case) for case in cases], seeds)
    results.require_success()
    rows = []
    for (geometry, solver, curve, x), runs in zip(cases, results.by_point, strict=True):
        quantity = curve.quantity or figure.quantity
        found = estimate(_get_samples(runs, quantity.key))
        rows.append(
            {
                "geometry": geometry,
                "solver": solver,
                "curve": curve.label,
                figure.axis.column: x,
                "quantity": quantity.name,
                "unit": quantity.unit,
                "mean": found.mean,
                "ci95_low": found.ci_low,
                "ci95_high": found.ci_high,
                "drops": found.n,
            }
        )
    return pd.DataFrame(rows)


def draw(figure: Figure, table: pd.DataFrame, path: Path) -> None:
    """The paper's algorithm on the left and fast on the right, with a row for each geometry."""
    table = table.rename(columns={"ci95_low": "ci_low", "ci95_high": "ci_high"})
    canvas, panels = plotting.new_figure(2, 2, (4.0, 2.9), sharex=True, sharey="row")
    places = itertools.product(GEOMETRIES, figure.solvers)
    for axes, (geometry, solver) in zip(panels, places, strict=True):
        panel = table[(table["geometry"] == geometry) & (table["solver"] == solver)]
        # Where curves coincide, the first has the largest marker and the others show inside it.
        for rank, curve in enumerate(figure.curves):
            style = plotting.line_style(curve.style, int(curve.dashed))
            style["markersize"] = 7 if rank == 0 else 4
            rows = panel[panel["curve"] == curve.label]
            if len(rows):
                plotting.plot_line(axes, rows, figure.axis.column, curve.label, **style)
        axes.set(title=f"{solver}, {geometry}", xlabel=figure.axis.label)
        axes.set_ylabel(f"{figure.quantity.name}\n({figure.quantity.unit})")
        axes.label_outer()
    for axes in panels[::2]:
        top = axes.get_ylim()[1]
        axes.set_ylim(-0.03 * top, top)
    heading = f"Fig. {figure.number}: {figure.title}" if figure.number else figure.title
    canvas.suptitle(f"{heading}\nMean of {table['drops'].max()} drops, with 95% intervals")
    plotting.add_legend(canvas, 3 if len(figure.curves) > 7 else min(len(figure.curves), 5))
    plotting.save(canvas, path, dpi=110)
