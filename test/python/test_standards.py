# SPDX-License-Identifier: GPL-2.0-only
"""3GPP deployments, slots, sub-band full duplex and FTP model 3, run as a user would."""

import numpy as np
import pandas as pd
import pytest

from irsfd.studies.system import calibration
from irsfd.studies.system.__main__ import main as system
from irsfd.studies.system.duplex import _find_crossing
from test_system import GRID, SMALL, result, run

NR = ["--numerology=1", "--bandwidthHz=10e6", "--link=nr"]
TINY = ["--txAntennas=1", "--rxAntennas=1", "--elements=10", "--dlUsers=1", "--ulUsers=1"]


@pytest.mark.parametrize("scenario", ["uma", "umi", "indoor-office"])
def test_the_calibration_drop_lies_within_the_companies_range(scenario):
    users = calibration.drop(scenario)
    rows = calibration.read_reference().query("scenario == @scenario")
    assert len(rows) == 5
    for key, column in calibration.METRICS.items():
        ours = np.percentile(users[key], rows["percentile"].to_numpy())
        assert (ours >= rows[f"{column}_min"] - 0.5).all(), (key, ours)
        assert (ours <= rows[f"{column}_max"] + 0.5).all(), (key, ours)


def test_an_office_loses_what_its_laws_say_at_a_higher_frequency():
    low, high = (
        np.array(
            calibration.drop("indoor-office", "--users=10", f"--frequencyHz={f}")["couplingGainDb"]
        )
        for f in (6e9, 60e9)
    )
    assert 20 - 1e-6 <= (low - high).min() <= (low - high).max() <= 24.9 + 1e-6


@pytest.mark.parametrize(
    ("flags", "cells"),
    [("--scenario=uma", 21), ("--scenario=umi --cells=1", 3), ("--scenario=indoor-office", 12)],
)
def test_a_scenario_has_its_cells_and_a_seed_fixes_it(flags, cells):
    first, second = (
        result("irs-fd-multi-cell", *TINY, *NR, "--duplex=tdd", "--duration=0.02", *flags.split())
        for _ in range(2)
    )
    assert len(first["cells"]) == cells
    assert first["users"] == second["users"]
    assert first["dlGoodputMbps"] > first["ulGoodputMbps"] > 0


def test_a_flag_that_is_given_beats_the_scenarios_default():
    flags = [*TINY, *NR, "--duplex=tdd", "--duration=0.02", "--scenario=uma", "--cells=3"]
    usual, same, weak = (
        result("irs-fd-multi-cell", *flags, *more)["dlGoodputMbps"]
        for more in ([], ["--bsPowerDbm=49"], ["--bsPowerDbm=26"])
    )
    assert usual == same > weak


@pytest.mark.parametrize(
    "flags",
    [
        "--duplex=sbfd --coordination=joint --subBands=5 --ofdma=true",
        "--duplex=sbfd --coordination=joint --backhaulDelay=0.001 --slots=DXXXU",
        "--duplex=tdd --coordination=joint --slots=DDSUU",
        "--duplex=sbfd --csi=learned --userCsiErrorDb=-20 --siCsiErrorDb=-40 --subBands=3",
        "--duplex=tdd --coordination=joint --slots=UDDDS --reconfigurationFrames=5",
        "--duplex=sbfd --csi=learned --userCsiErrorDb=-20 --reconfigurationFrames=4 --ofdma=true"
        " --subBands=3 --phaseBits=2",
        "--duplex=full --subBands=4 --ofdma=true --traffic=tcp",
        "--duplex=sbfd --handover=true --traffic=ftp3 --dlFileBytes=2000 --ulFileBytes=1000"
        " --dlLoadMbps=2 --ulLoadMbps=0.5",
    ],
)
def test_slots_work_with_the_other_features(flags):
    network = result(
        "irs-fd-multi-cell", *GRID, *NR, "--siDb=-80", "--duration=0.1", *flags.split()
    )
    assert min(network["dlGoodputMbps"], network["ulGoodputMbps"]) > 1
    assert pd.DataFrame(network["cells"])["firstTryBler"].max() < 0.25


def test_a_lone_file_is_as_quick_as_the_link():
    flags = [*TINY, "--ulUsers=0", "--bandwidthHz=2e6", "--irs=none", "--duplex=half"]
    peak = result("irs-fd-cell", *flags, "--duration=0.2")["dlGoodputMbps"]
    cell = result(
        "irs-fd-cell",
        *flags,
        "--traffic=ftp3",
        "--dlFileBytes=100000",
        "--dlLoadMbps=0.1",
        "--duration=200",
    )
    assert 0.9 * peak < cell["dlUptMeanMbps"] == cell["dlUptMedianMbps"] < peak
    assert cell["dlResourceUse"] == pytest.approx(cell["dlGoodputMbps"] / peak, rel=0.05)
    assert cell["ulUptMeanMbps"] is None
    assert cell["droppedPackets"] == 0


def test_a_starved_file_counts_as_zero():
    flags = ["--traffic=ftp3", "--ulLoadMbps=20", "--uePowerDbm=-100", "--duration=0.3"]
    assert result("irs-fd-cell", *SMALL, *flags)["ulUptFifthPercentileMbps"] == 0


@pytest.mark.parametrize(
    ("flags", "word"),
    [
        ("--duplex=tdd --slots=DDQU", "DDQU"),
        ("--duplex=tdd --slots=DDDS", "no slot"),
        ("--duplex=tdd --slots=XXXXU", "sbfd"),
        ("--duplex=sbfd --slots=DDDSU", "no X"),
        ("--slots=DDDSU", "--duplex"),
        ("--duplex=sbfd --numerology=1 --bandwidthHz=100e6 --split=100,5,55,5,104", "269"),
        ("--duplex=sbfd --numerology=1 --bandwidthHz=20e6 --split=20,31", "five"),
        ("--duplex=sbfd --split=104,5,55,5,104", "Numerology"),
        ("--numerology=0 --bandwidthHz=100e6", "100 MHz"),
        ("--numerology=1.5", "--numerology"),
        ("--numerology=4", "--numerology"),
        ("--numerology=1 --frameDuration=0.002", "frameDuration"),
        ("--ofdma=true", "subBands"),
        ("--duplex=tdd --halfDuplexCells=1", "halfDuplexCells"),
        ("--duplex=sbfd --solver=element-wise", "sub-band full duplex"),
        ("--scenario=uma --frequencyHz=2e8", "frequencyHz"),
        ("--scenario=uma --surfaceHeight=5.5", "surfaceHeight"),
        ("--scenario=uma --cells=4", "sectors"),
        ("--scenario=indoor-office --cells=6", "12 sites"),
        ("--cells=5000", "5000 cells"),
        ("--cells=900 --elements=100000 --subBands=16", "entries in all sub-bands"),
        ("--traffic=ftp3 --dlFileBytes=1 --dlLoadMbps=10000", "files of 1 bytes"),
        ("--noiseDbm=-90 --bsNoiseFigureDb=5", "noiseDbm"),
    ],
)
def test_what_does_not_fit_is_refused_by_name(flags, word):
    done = run("irs-fd-multi-cell", *TINY, "--duration=0.01", *flags.split())
    assert (done.returncode, done.stdout) == (1, "")
    assert word in done.stderr


def test_names_are_taken_in_any_letter_case():
    usual, mixed = (
        result("irs-fd-multi-cell", *TINY, *NR[:2], "--cells=3", "--duration=0.01", *flags.split())
        for flags in (
            "--scenario=uma --duplex=sbfd --slots=DXXXU --link=nr --elementPattern=cosine",
            "--scenario=UMa --duplex=SBFD --slots=dxxxu --link=NR"
            " --ns3::irsfd::IrsFdSurface::Pattern=Cosine",
        )
    )
    assert usual["users"] == mixed["users"]


@pytest.mark.parametrize(
    ("numerology", "hertz", "lacking"),
    [(0, 28e9, True), (1, 28e9, True), (2, 28e9, False), (2, 4e9, False), (3, 4e9, True)],
)
def test_a_numerology_outside_its_frequency_range_warns_once(numerology, hertz, lacking):
    flags = [f"--numerology={numerology}", f"--frequencyHz={hertz}", "--bandwidthHz=50e6"]
    done = run("irs-fd-multi-cell", *TINY, "--cells=2", "--duration=0.002", *flags)
    assert done.returncode == 0
    assert done.stderr.count(f"warning: NR has no numerology {numerology}") == lacking


def test_the_boost_is_the_downlinks_share_of_the_band():
    flags = [*TINY, "--ulUsers=0", "--irs=none", "--duplex=sbfd", "--slots=X", "--duration=0.01"]
    boosted = result("irs-fd-cell", *flags, "--dlPowerBoost")["dlPlannedMbps"]
    louder = result("irs-fd-cell", *flags, f"--bsPowerDbm={26 + 10 * np.log10(273 / 208)}")
    assert louder["dlPlannedMbps"] == pytest.approx(boosted, rel=1e-6)
    assert result("irs-fd-cell", *flags)["dlPlannedMbps"] < 0.99 * boosted


def test_a_crossing_is_the_last_one():
    curve = pd.DataFrame({"x": [0, 1, 2, 3], "y": [5, 1, 3, 9]})
    assert _find_crossing(curve, "x", "y", 6) == 2.5
    assert _find_crossing(curve, "x", "y", 0) == 0
    assert np.isnan(_find_crossing(curve, "x", "y", 10))


def test_the_calibration_study_draws_every_scenario(tmp_path):
    system(["--only=calibration", f"--out={tmp_path}", "--users=2"])
    table = pd.read_csv(tmp_path / "calibration.csv")
    assert table.groupby("scenario")["sinrDb"].is_monotonic_increasing.tolist() == [True] * 3
    assert (tmp_path / "calibration.png").exists()
