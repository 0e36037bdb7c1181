# SPDX-License-Identifier: GPL-2.0-only
"""Draw the rates, SINRs and residual self-interference in a file of irs-fd-cell --frames."""

import argparse
from pathlib import Path

import pandas as pd

from irsfd.arguments import converting
from irsfd.plotting import add_legend, line_style, new_figure, save

_COLUMNS = ["timeS", "direction", "node", "rate", "sinrDb", "residualSiDb", "attempt"]
_MOST_NAMED_USERS = 12


def _read(path: Path) -> pd.DataFrame:
    try:
        table = pd.read_csv(path, usecols=_COLUMNS, dtype=dict.fromkeys(_COLUMNS[3:], float))
    except ValueError as error:
        raise ValueError(f"{path} is not a file of irs-fd-cell --frames: {error}") from None
    if table.empty:
        raise ValueError(f"{path} has no frame")
    return table


def _get_residual_si_db(table: pd.DataFrame) -> pd.Series:
    """In the frames that IrsFdStatistics::GetResidualSiDb() counts. The others are gaps."""
    sent = table[table["attempt"] > 0]
    dl, ul = (set(sent["timeS"][sent["direction"] == direction]) for direction in ("dl", "ul"))
    si_db = table.groupby("timeS")["residualSiDb"].first()
    return si_db.where(si_db.index.isin(dl & ul or dl))


def _draw(table: pd.DataFrame, path: Path) -> None:
    figure, (rates, sinrs, si) = new_figure(3, 1, (7.5, 2.1), sharex=True)
    sums = table.pivot_table("rate", "timeS", "direction", aggfunc="sum", fill_value=0)
    for direction, colour in (("dl", "black"), ("ul", "#888888")):
        if direction in sums:
            rates.plot(sums[direction], color=colour, linewidth=1, label=f"{direction.upper()} sum")
    users = table.groupby(["direction", "node"])
    for series, ((direction, node), rows) in enumerate(users):
        label = f"{direction.upper()}, node {node}" if len(users) <= _MOST_NAMED_USERS else None
        style = line_style(series) | {"linestyle": "none", "markersize": 2.5}
        sinrs.plot(rows["timeS"], rows["sinrDb"], label=label, **style)
    si.plot(_get_residual_si_db(table), ".-", color="black", markersize=2)
    rates.set(ylabel="Planned rate (bit/s/Hz)")
    sinrs.set(ylabel="SINR (dB)")
    si.set(ylabel="Residual SI (dB)", xlabel="Time (s)")
    add_legend(figure, 5)
    save(figure, path)


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="irsfd plot", description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="the image (default: FILE with .png)")
    options = parser.parse_args(arguments)
    output = options.output or options.file.with_suffix(".png")
    with converting([options.file], output):
        _draw(_read(options.file), output)
    print(output)
