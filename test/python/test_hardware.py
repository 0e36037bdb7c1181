# SPDX-License-Identifier: GPL-2.0-only
"""The impairments' flags, irs-fd-impairments and utils/hardware.sh."""

import subprocess
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.image import imread

from irsfd.studies.hardware import cases
from test_cell import SISO, SISO_APART, cell, result, run

SCRIPT = Path(__file__).parents[2] / "utils" / "hardware.sh"
PLOTS = [
    "learning",
    "curve",
    "placement",
    "precision",
    "saving",
    "survival",
    "bandwidth",
    "sub-bands",
    "elements",
    "cancellers",
]
BRIEF = "--duration=0.005"
WALKING = [*SISO_APART, "--speed=1", "--duration=0.05"]


def study(folder, *options):
    command = [SCRIPT, f"--out={folder}", *options]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def read(folder, plot, metric):
    table = pd.read_csv(folder / f"{plot}.csv")
    return table[table["metric"] == metric]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("hardware")
    done = study(path, "--seeds=1", BRIEF)
    assert done.returncode == 0, done.stderr
    return path


@pytest.fixture(scope="module")
def ideal_mbps():
    return cell(*WALKING)["goodputMbps"]


@pytest.mark.parametrize("plot", PLOTS)
def test_each_plot_has_a_picture_and_rows_that_can_be_rerun(folder, plot):
    assert imread(folder / f"{plot}.png").std() > 0
    row = read(folder, plot, "fullDuplexMbps").iloc[-1]
    assert cell(*row["flags"].split())["goodputMbps"] == pytest.approx(row["mean"])
    half = read(folder, plot, "halfDuplexMbps").iloc[-1]
    rerun = cell(*row["flags"].split(), "--duplex=half")
    assert rerun["goodputMbps"] == pytest.approx(half["mean"])


@pytest.mark.parametrize("name", cases.CELLS)
def test_the_example_and_the_study_have_the_same_cases(folder, name):
    rows = result("irs-fd-impairments", f"--cell={name}", "--runs=1", BRIEF)["rows"]
    for metric in ("fullDuplexMbps", "halfDuplexMbps", "noIrsMbps"):
        table = read(folder, "survival", metric).query("cell == @name")
        expected = dict(zip(table["case"], table["mean"], strict=True))
        assert {row["case"]: row[metric] for row in rows} == pytest.approx(expected)


def test_one_plot_gives_the_interval_of_gains_on_the_same_drops(tmp_path):
    done = study(tmp_path, "--plot=sub-bands", "--seeds=2", "--duration=0.02")
    assert done.returncode == 0, done.stderr
    assert {path.stem for path in tmp_path.iterdir()} == {"runs", "sub-bands"}
    gains = read(tmp_path, "sub-bands", "gainOverHalf").query("case == '20 MHz'")
    flat, resolved = gains.iloc[0], gains.iloc[-1]
    first, second = (
        cell(*flags)["goodputMbps"] / cell(*flags, "--duplex=half")["goodputMbps"]
        for flags in ([*flat["flags"].split(), f"--RngRun={seed}"] for seed in (1, 2))
    )
    assert flat["mean"] == pytest.approx((first + second) / 2)
    assert flat["ci_high"] - flat["ci_low"] == pytest.approx(12.706 * abs(first - second), rel=1e-3)
    assert flat["mean"] > 1.5
    assert resolved["mean"] < 1.1


@pytest.mark.parametrize(
    ("option", "cause"),
    [("--plot=all", "survival"), ("--seeds=0", "seeds"), ("--duration=1e-4", "one frame")],
)
def test_a_bad_study_is_refused(tmp_path, option, cause):
    done = study(tmp_path, "--plot=sub-bands", "--seeds=1", option)
    assert done.returncode != 0
    assert cause in done.stderr
    assert "Traceback" not in done.stderr
    assert not list(tmp_path.glob("*.*"))


# A default skips an impairment's code, so each is tried a hair from its ideal value too.
@pytest.mark.parametrize(
    ("flag", "ideal", "nearly", "poor"),
    [
        ("phaseBits", 0, 8, 1),
        ("reflectionLossDb", 0, 1e-6, 3),
        ("amplitudeFloor", 1, 0.999999, 0.2),
        ("phaseErrorDeg", 0, 1e-4, 10),
        ("phaseOffsetDeg", 0, 1e-4, 10),
        ("reconfigurationFrames", 1, 2, 1000),
        ("userCsiErrorDb", "off", -120, -15),
        ("siCsiErrorDb", "off", -120, -30),
        ("csiDelay", 0, 1e-7, 0.005),
        ("controlOverhead", 0, 1e-6, 0.1),
        ("pilotSymbols", 0, 1e-6, 2),
        ("txEvmDb", "off", -120, -15),
        ("rxDynamicRangeDb", "off", 150, 20),
    ],
)
def test_an_impairment_fades_into_the_papers_result(ideal_mbps, flag, ideal, nearly, poor):
    def share(value):
        return cell(*WALKING, f"--{flag}={value}")["goodputMbps"] / ideal_mbps

    assert share(ideal) == 1
    assert share(nearly) == pytest.approx(1, abs=0.02)
    assert share(poor) < 0.96


def test_sub_bands_of_a_very_narrow_band_are_flat():
    flags = [*SISO_APART, "--bandwidthHz=1e3", "--frameDuration=10", "--duration=200"]
    flat, split = (cell(*flags, f"--subBands={count}")["ulPlannedMbps"] for count in (1, 8))
    assert split == pytest.approx(flat, rel=0.02)


def test_an_analog_canceller_is_worth_a_weaker_loop():
    flags = [*SISO, "--ulX=-15", "--irs=none", "--txEvmDb=-29", "--duration=0.05"]
    cancelled = cell(*flags, "--siDb=-55", "--analogCancellationDb=45")
    assert cancelled["fullDuplexShare"] == 1
    weaker = cell(*flags, "--siDb=-100")
    assert cancelled["goodputMbps"] == pytest.approx(weaker["goodputMbps"], rel=0.005)


def test_nr_gains_nothing_by_splitting_the_band_between_directions():
    # No uplink survives this loop, and the SNRs are far above what 256-QAM can use.
    flags = [*SISO, "--irs=none", "--siDb=0", "--noiseDbm=-100", "--link=nr", "--subBands=16"]
    assert 0.8 * 8 < cell(*flags, "--duration=0.1")["goodputMbps"] / 20 < 8


def refusal(folder, *flags):
    # With no traffic there is no frame to find the fault in, so the set-up must.
    idle = ["--dlLoadMbps=0", "--ulLoadMbps=0", f"--pcap={folder / 'cell'}"]
    done = run("irs-fd-cell", *SISO, *idle, *flags)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert not list(folder.glob("*.pcap"))
    return done.stderr


@pytest.mark.parametrize(
    "flag",
    [
        "phaseBits=1.5",
        "reflectionLossDb=-1",
        "amplitudeFloor=0",
        "elementPattern=dipole",
        "phaseErrorDeg=-1",
        "reconfigurationFrames=0",
        "userCsiErrorDb=3",
        "siCsiErrorDb=3",
        "csiDelay=-1",
        "controlOverhead=1",
        "pilotSymbols=-1",
        "pilotSymbols=1e4",
        "txEvmDb=3",
        "rxDynamicRangeDb=0",
        "analogCancellationDb=-1",
        "digitalCancellationDb=-1",
        "subBands=0",
        "subBands=300",
        "link=lte",
        "snrGapDb=-1",
        "snrGapDb=300",
        "csi=guessed",
        "csiFromPilots=true",
        "phaseOffsetDeg=-1",
        "elementQ=-1",
        "echoDb=3",
        "echoDelay=1",
        "echoDopplerHz=-1",
    ],
)
def test_a_value_out_of_range_is_named_before_the_run(tmp_path, flag):
    # Some are named by their attribute, which has no unit in its name.
    name = flag.partition("=")[0].removesuffix("Deg")
    assert name.lower() in refusal(tmp_path, f"--{flag}").lower()


@pytest.mark.parametrize("solver", ["sca", "element-wise"])
@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("phaseBits=2", "discrete phases"),
        ("reflectionLossDb=1", "reflection loss"),
        ("amplitudeFloor=0.2", "amplitude"),
        ("phaseErrorDeg=2", "channel errors"),
        ("userCsiErrorDb=-20", "channel errors"),
        ("siCsiErrorDb=-40", "channel errors"),
        ("csiDelay=0.002", "channel errors"),
        ("txEvmDb=-29", "transmitter"),
        ("rxDynamicRangeDb=60", "receiver"),
        ("digitalCancellationDb=28", "cancellers"),
        ("subBands=4", "sub-bands"),
        ("link=nr", "SNR gap"),
        ("csi=learned", "channel errors"),
    ],
)
def test_the_papers_solvers_refuse_what_they_do_not_model(tmp_path, solver, flag, cause):
    message = refusal(tmp_path, f"--solver={solver}", f"--{flag}")
    assert solver in message
    assert cause in message


@pytest.mark.parametrize("flag", ["elementPattern=cosine", "elementGainDb=3"])
def test_a_replay_refuses_what_its_file_already_fixes(tmp_path, flag):
    channels = tmp_path / "channels.csv"
    cell(*SISO, "--elements=4", BRIEF, f"--record={channels}")
    message = refusal(tmp_path, f"--channels={channels}", f"--{flag}")
    assert flag.partition("=")[0] in message
    assert "--channels" in message
