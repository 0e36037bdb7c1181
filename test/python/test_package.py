# SPDX-License-Identifier: GPL-2.0-only
"""irsfd's optimizer on arrays, against irs-fd-solve and the scorer in NumPy."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import irsfd
from irsfd.files import read_frames, write_frames
from irsfd.scoring import Setup, score
from irsfd.store import find_program
from solving import draw, solve

HARDWARE = {"phaseBits": 2, "reflectionLossDb": 1, "amplitudeFloor": 0.5, "txEvmDb": -30}


@pytest.mark.parametrize(
    "flags",
    [
        {},
        {"duplex": "half", "bsPowerDbm": 20, "uePowerDbm": 10, "noiseDbm": -70},
        {"irs": "random", "fullPower": True, "snrGapDb": 3},
        {"solver": "sca", "tolerance": 0.1, "maxIterations": 3},
        {"solver": "element-wise", "penalty": 5, "exactElementUpdate": True},
        {"maxRate": 2, "effort": 0.2, "vectorPath": "portable"},
        HARDWARE | {"rxDynamicRangeDb": 20, "analogCancellationDb": 3, "digitalCancellationDb": 9},
    ],
    ids=lambda flags: " ".join(flags),
)
def test_each_setting_gives_what_its_flag_does(tmp_path, flags):
    frames = draw(k=1, ul=1, nt=1, nr=1) if "solver" in flags else draw()
    expected, allocations = solve(tmp_path, frames, RngRun=3, **flags)
    batch = irsfd.solve_batch({n: [f[n] for f in frames] for n in frames[0]}, seed=3, **flags)
    assert batch.wsr == pytest.approx([frame["wsr"] for frame in expected["frames"]], rel=1e-9)
    result = irsfd.solve(frames[0], seed=3, **flags)
    for name, matrix in allocations[0].items():
        assert result.allocation[name] == pytest.approx(matrix, abs=1e-7)
    assert irsfd.evaluate(frames[0], result, **flags).wsr == pytest.approx(result.wsr, rel=1e-12)


def test_the_tracker_is_the_warm_solver(tmp_path):
    frames = draw(frames=4)
    expected, _ = solve(tmp_path, frames, warm=True, dlWeights="0.2,1")
    tracker = irsfd.Tracker(dl_weights=[0.2, 1])
    assert [tracker.solve(f).wsr for f in frames] == pytest.approx(
        [f["wsr"] for f in expected["frames"]], rel=1e-9
    )
    assert tracker.solve(frames[0], ul_weights=0).wsr == pytest.approx(
        irsfd.solve(frames[0], dl_weights=[0.2, 1], ul_weights=0).wsr, rel=0.05
    )


@pytest.mark.parametrize("bands", [None, 3])
@pytest.mark.parametrize("duplex", ["full", "half"])
def test_rates_are_the_scorers(tmp_path, bands, duplex):
    (channel,) = draw(frames=1, bands=bands)
    result = irsfd.solve(channel, duplex=duplex, ul_weights=np.array([1, 0.3]))
    assert result.W.shape == ((3, 3, 2) if bands else (3, 2))
    write_frames(tmp_path / "a.csv", [result.allocation])
    (allocation,) = read_frames(tmp_path / "a.csv")
    allocation["W"] *= 0.7
    expected = score(channel, allocation, Setup(ul_weights=[1, 0.3]))
    scored = irsfd.evaluate(channel, allocation, ul_weights=[1, 0.3])
    assert scored.wsr == pytest.approx(expected.wsr)
    assert scored.dl_rates == pytest.approx(expected.dl_rates)
    assert scored.ul_rates == pytest.approx(expected.ul_rates)
    again = irsfd.solve(channel, start=allocation, duplex=duplex, ul_weights=[1, 0.3])
    assert again.wsr > scored.wsr


def test_one_link_reaches_its_closed_form():
    (channel,) = draw(frames=1, nt=1, nr=0, k=1, ul=0)
    cascade = channel["Hr"][0] * channel["Gt"][:, 0]
    for v, field in (
        (None, abs(channel["Hd"]) + abs(cascade).sum()),
        (np.ones(6), channel["Hd"] + cascade.sum()),
    ):
        rate = np.log2(1 + abs(field.item()) ** 2 * 10**10.6)
        assert irsfd.solve(channel, v=v).dl_rates == pytest.approx([rate])


VIEWS = {
    "fortran": np.asfortranarray,
    "reversed": lambda a: a[::-1, ::-1].copy()[::-1, ::-1],
    "strided": lambda a: np.repeat(a, 2, 1)[:, ::2],
    "read-only": lambda a: np.broadcast_to(a, a.shape),
    "list": np.ndarray.tolist,
} | {
    str(kind): lambda a, kind=kind: a.astype(kind)
    for kind in (np.int8, np.float16, np.longdouble, np.complex64, ">c16", object)
}


@pytest.mark.parametrize("view", VIEWS)
def test_any_array_gives_the_same_result(view):
    random = np.random.default_rng(1)
    channel = {n: random.integers(-9, 9, m.shape).astype(float) for n, m in draw()[0].items()}
    expected = irsfd.solve(channel, noise_dbm=30)
    result = irsfd.solve({n: VIEWS[view](m) for n, m in channel.items()}, noise_dbm=30)
    assert result.wsr == expected.wsr > 0
    assert np.array_equal(pickle.loads(pickle.dumps(result)).v, expected.v)


@pytest.mark.parametrize("name", ["Gt", "Gr", "Gsi", "Hd", "Hr", "Fd", "Fr", "Q"])
def test_a_bad_matrix_is_named(name):
    channel = draw()[0]
    good = channel[name]
    nan = good.copy()
    nan[-1, -1] = np.nan
    for bad in (
        nan,
        good[1:],
        good[:, :0],
        good[0],
        good[None, None],
        1,
        "text",
        [[1], [1, 2]],
        None,
    ):
        with pytest.raises(ValueError, match=name):
            irsfd.solve(channel | {name: bad})
    with pytest.raises(ValueError, match=f"lacks {name}"):
        irsfd.solve({n: m for n, m in channel.items() if n != name})


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"effort": 0}, "effort"),
        ({"phase_bits": 1.5}, "phase_bits"),
        ({"noise_dbm": np.nan}, "noise_dbm"),
        ({"solver": "other"}, "other"),
        ({"duplex": "tdd"}, "duplex"),
        ({"dl_weights": [1, 2, 3]}, "dl_weights"),
        ({"ul_weights": [1, -1]}, "ul_weights"),
        ({"v": np.ones(5)}, "v has the wrong shape"),
        ({"start": {"v": np.ones(6)}}, "no W"),
    ],
)
def test_a_bad_keyword_is_named(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        irsfd.solve(draw()[0], **keywords)


def test_threads_change_nothing():
    channels = irsfd.draw(2, frames=6, elements=20)
    frames = [{n: m[f] for n, m in channels.items()} for f in range(6)]
    with ThreadPoolExecutor(3) as pool:
        rates = [result.wsr for result in pool.map(irsfd.solve, frames)]
    assert list(irsfd.solve_batch(channels, threads=2).wsr) == rates
    assert len(set(rates)) == 6


def test_draws_match_the_simulators_channel(tmp_path):
    flags = ["--elements=24", "--txAntennas=3", "--dlUsers=300", "--ulUsers=200", "--ulX=-15"]
    command = [find_program("irs-fd-cell"), *flags, "--duration=0.002", "--record=r.csv"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    recorded = next(read_frames(tmp_path / "r.csv"))
    cell = {"elements": 24, "tx_antennas": 3, "dl_users": 300, "ul_users": 200, "ul_x": -15}
    drawn = irsfd.draw(1, **cell)
    assert all(np.array_equal(m, irsfd.draw(1, **cell)[n]) for n, m in drawn.items())
    for name in ("Gt", "Gr"):
        assert drawn[name] == pytest.approx(recorded[name], rel=1e-9)
    for name, matrix in recorded.items():
        ours, theirs = (20 * np.log10(abs(m)) for m in (drawn[name], matrix))
        assert ours.mean() == pytest.approx(theirs.mean(), abs=1.5), name
        assert ours.std() == pytest.approx(theirs.std(), abs=1), name


def test_the_frame_trace_adds_up_and_is_drawn(tmp_path):
    flags = ["--duration=0.02", "--elements=20", "--frames=f.csv"]
    subprocess.run(
        [find_program("irs-fd-cell"), *flags], cwd=tmp_path, check=True, capture_output=True
    )
    sent = pd.read_csv(tmp_path / "f.csv").query("attempt > 0")
    assert sent["frame"].nunique() > 10
    assert sent["rate"].to_numpy() == pytest.approx(
        np.log2(1 + 10 ** (sent["sinrDb"].to_numpy() / 10)), rel=2e-3
    )
    plot = [sys.executable, "-m", "irsfd", "plot"]
    subprocess.run([*plot, "f.csv"], cwd=tmp_path, check=True)
    assert (tmp_path / "f.png").read_bytes().startswith(b"\x89PNG")
    refused = subprocess.run(
        [*plot, "f.png", "-o", "g.png"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (refused.returncode, "irs-fd-cell --frames" in refused.stderr) == (1, True)
