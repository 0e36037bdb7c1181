# SPDX-License-Identifier: GPL-2.0-only
"""A base station that learns, and one that takes power readings, through irs-fd-cell."""

import pytest

from irsfd.studies.hardware import cases
from test_cell import SISO, SISO_APART, cell, result
from test_hardware import refusal

LEARNED = "--csi=learned"
REAL = cases.CELLS["1x1"] | cases.ALL | cases.PRECISE | {"surfaceHeight": 3.5}


def as_flags(flags):
    return [f"--{name}={value}" for name, value in flags.items()]


def get_gain(*flags):
    full, half = cell(*flags), cell(*flags, "--duplex=half")
    return full["goodputMbps"] / half["goodputMbps"], full


@pytest.mark.parametrize("error", ["--siCsiErrorDb=-40", "--userCsiErrorDb=-20"])
def test_the_planner_predicts_the_receiver(error):
    gain, full = get_gain("--ulX=-15", "--speed=1", "--duration=0.15", error)
    assert gain > 1.3
    assert abs(full["ulSinrErrorDb"]) < 1
    assert abs(full["dlSinrErrorDb"]) < 1


def test_one_stream_does_not_hear_its_own_error():
    flags = [*SISO_APART, "--speed=1", "--duplex=half", "--userCsiErrorDb=-15", "--duration=0.1"]
    assert abs(cell(*flags)["dlSinrErrorDb"]) < 1


def test_learning_calibrates_a_real_surface():
    flags = [*as_flags(REAL), "--duration=0.3", "--warmUp=0.2"]
    gain, full = get_gain(*flags, LEARNED)
    assert gain > 1.4
    assert full["firstTryBler"] == pytest.approx(0.1, abs=0.05)
    assert cell(*flags)["residualSiDb"] > full["residualSiDb"] + 15


def test_the_main_job_shows_the_real_cell_of_the_study():
    row = result("irs-fd-compare", "--runs=1", "--duration=0.02")["rows"][8]
    flags = as_flags(REAL | cases.NARROWING)
    alone = cell(*flags, LEARNED, "--duration=0.02", "--warmUp=0.01")
    assert row["goodputMbps"] == alone["goodputMbps"]


def test_airtime_goes_to_the_pilots_that_are_sent():
    flags = [*SISO_APART, LEARNED, "--pilotSymbols=1", "--userCsiErrorDb=-20", "--siCsiErrorDb=-40"]
    sounder = 401 / 20000
    early = cell(*flags, "--duration=0.004", "--warmUp=0")["overheadShare"]
    still, walking = (
        cell(*flags, f"--speed={speed}", "--duration=0.4", "--warmUp=0.2")["overheadShare"]
        for speed in (0, 1)
    )
    assert early == pytest.approx(3 * sounder)
    assert still == pytest.approx(3 * sounder / 20, rel=0.2)
    assert walking == pytest.approx((2 + 1 / 20) * sounder, rel=0.05)


def test_more_pilots_give_a_deeper_null():
    flags = [*SISO_APART, LEARNED, "--csiFromPilots", "--duration=0.02"]
    few, many = (cell(*flags, f"--pilotSymbols={count}")["residualSiDb"] for count in (0.1, 10))
    assert many < few - 10


def test_power_readings_find_a_null_and_pay_for_it():
    flags = [*SISO_APART, "--phaseBits=1", "--irs=measured"]
    early = cell(*flags, "--duration=0.01", "--warmUp=0")
    late = cell(*flags, "--duration=0.15", "--warmUp=0.11")
    assert (early["overheadShare"], late["overheadShare"]) == pytest.approx((0.25, 0.01))
    assert late["residualSiDb"] < -95 < -75 < early["residualSiDb"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--irs=measured", "phaseBits"),
        ("--irs=measured --phaseBits=1 --bandwidthHz=1e5", "ReadingShare"),
        ("--csi=learned --csiFromPilots", "pilotSymbols"),
        ("--csi=learned --csiFromPilots --pilotSymbols=1 --siCsiErrorDb=-40", "siCsiErrorDb"),
        ("--csi=learned --pilotSymbols=100 --duplex=half", "PilotSymbols"),
        ("--irs=si-only --elementQ=20 --subBands=4", "elementQ"),
        ("--csi=learned --ns3::irsfd::IrsFdCsiModel::Estimator=ns3::Node", "Estimator"),
    ],
)
def test_settings_that_cannot_be_combined_are_named(tmp_path, flags, cause):
    assert cause in refusal(tmp_path, *flags.split())


@pytest.mark.parametrize("irs", ["none", "random", "dl-only"])
def test_baselines_learn_too(irs):
    flags = [*SISO, f"--irs={irs}", "--phaseBits=2", "--duration=0.03"]
    assert cell(*flags, LEARNED)["goodputMbps"] == pytest.approx(
        cell(*flags)["goodputMbps"], rel=0.1
    )
