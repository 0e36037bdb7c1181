# SPDX-License-Identifier: GPL-2.0-only
"""Runs a program over a grid of flags and seeds, and writes results.csv and results.png.

Any other --name=value goes to the program, as does everything after "--".
Run the same command again to resume. For example:

  utils/sweep.sh irs-fd-cell --vary elements=100,200,400 --vary duplex=full,half --duration=0.5
"""

import argparse
import contextlib
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from irsfd import plotting
from irsfd.arguments import campaigning, positive
from irsfd.campaign import CampaignError, grid, run_campaign
from irsfd.output import write_text

_HEADLINES = ("dlGoodputMbps", "ulGoodputMbps", "meanWsr")
_PANELS_PER_ROW = 3


def _axis(text: str) -> tuple[str, list[str]]:
    name, _, listed = text.partition("=")
    values = [value.strip() for value in listed.split(";" if ";" in listed else ",")]
    if not name or not all(values) or len(set(values)) < len(values):
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=A,B,... with distinct values")
    return name.lstrip("-"), values


def _names(text: str) -> list[str]:
    return text.split(",")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="irsfd sweep",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("program", help="a program's name, or the path of one that takes --json and --RngRun")
    add(
        "--vary",
        type=_axis,
        action="append",
        default=[],
        metavar="NAME=A,B,...",
        help="a flag's values, split at ';' if there is one; the first flag is the plot's x axis",
    )
    add("--seeds", type=positive(int), default=5, help="runs at each point (default: 5)")
    add("--first-seed", type=positive(int), default=1, help="the first --RngRun (default: 1)")
    add("--out", type=Path, default=Path("sweep"), help="the output folder (default: sweep)")
    add("--metrics", type=_names, help="the JSON numbers to tabulate (default: all outside lists)")
    add("--plot", type=_names, help="the metrics to draw (default: goodputs, or the sum rate)")
    add("--confidence", type=positive(float, 1), default=0.95, help="(default: 0.95)")
    add("--jobs", type=positive(int), help="local runs at a time (default: one per core)")
    add("--dask", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--timeout", type=positive(float), help="the most seconds that one run may take")
    return parser


def _parse(arguments: list[str]) -> tuple[argparse.Namespace, dict[str, str]]:
    """The sweep's own options, and the program's fixed flags."""
    parser = _parser()
    split = arguments.index("--") if "--" in arguments else len(arguments)
    options, others = parser.parse_known_args(arguments[:split])
    fixed = {}
    for argument in others + arguments[split + 1 :]:
        if not argument.startswith("--"):
            parser.error(f"'{argument}' is not a flag; write the program's as --name=value")
        name, equals, value = argument[2:].partition("=")
        fixed[name] = value if equals else "true"
    names = [*fixed, *(name for name, _ in options.vary)]
    for name in names:
        if names.count(name) > 1:
            parser.error(f"--{name} is set twice")
    return options, fixed


def _choose_panels(table: pd.DataFrame, options: argparse.Namespace) -> list[str]:
    present = list(table["metric"].unique())
    for metric in options.plot or []:
        if metric not in present:
            raise CampaignError(f"cannot plot '{metric}'; the metrics are {', '.join(present)}")
    headlines = [metric for metric in _HEADLINES if metric in present]
    totals = [metric for metric in present if metric.endswith(".goodputMbps")]
    return options.plot or options.metrics or headlines or totals or present[:_PANELS_PER_ROW]


def _plot(table: pd.DataFrame, varied: Sequence[str], options: argparse.Namespace) -> None:
    x, *by = varied or ["program"]
    with contextlib.suppress(ValueError):
        table = table.assign(**{x: pd.to_numeric(table[x])})
    metrics = _choose_panels(table, options)
    columns = min(len(metrics), _PANELS_PER_ROW)
    figure, panels = plotting.new_figure(math.ceil(len(metrics) / columns), columns)
    for axes, metric in zip(panels, metrics, strict=False):
        plotting.plot_lines(axes, table[table["metric"] == metric], x, by)
        within, _, name = metric.rpartition(".")
        axes.set(xlabel=x, ylabel=name, title=within)
    for axes in panels[len(metrics) :]:
        axes.remove()
    figure.suptitle(
        f"{Path(options.program).name}: mean of {options.seeds} seeds, "
        f"{100 * options.confidence:g}% interval"
    )
    plotting.add_legend(figure)
    plotting.save(figure, options.out / "results.png")


def _sweep(options: argparse.Namespace, fixed: dict[str, str]) -> None:
    options.out.mkdir(parents=True, exist_ok=True)
    if not os.access(options.out, os.W_OK):
        raise CampaignError(f"cannot write to {options.out}")
    varied = dict(options.vary)
    results = run_campaign(
        grid(options.program, varied, fixed),
        range(options.first_seed, options.first_seed + options.seeds),
        options.out / "runs",
        jobs=options.jobs,
        dask=options.dask,
        timeout=options.timeout,
    )
    # An earlier campaign's results must not pass for this one's. Its runs are kept.
    for name in ("results.csv", "results.png"):
        (options.out / name).unlink(missing_ok=True)
    table = results.table(options.metrics, options.confidence)
    if not table.empty:
        write_text(options.out / "results.csv", table.to_csv(index=False))
        _plot(table, list(varied), options)
        print(
            f"{len(results.runs)} runs, {results.reused} of them kept from before: "
            f"{options.out / 'results.csv'}, {options.out / 'results.png'}"
        )
    results.require_success()
    if table.empty:
        raise CampaignError("the program's JSON holds no numbers")


def main(arguments: list[str]) -> None:
    with campaigning():
        _sweep(*_parse(arguments))


if __name__ == "__main__":
    main(sys.argv[1:])
