# SPDX-License-Identifier: GPL-2.0-only
"""Every argument acts or is refused by name, and one call's output is the next one's input."""

import copy
import dataclasses
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import irsfd
from irsfd.files import read_frames, write_frames
from irsfd.scoring import Setup, check_feasible, score
from solving import Tensor, draw

pytestmark = pytest.mark.filterwarnings("error")

FRAMES = draw(frames=3)
CHANNEL = FRAMES[0]
STACKED = {name: np.stack([frame[name] for frame in FRAMES]) for name in CHANNEL}
LINK = draw(frames=1, nt=1, nr=1, k=1, ul=1)[0]
SURFACES = [
    {"irs": "none"},
    {"irs": "random"},
    {"irs": "si-only"},
    {"irs": "si-only-relaxed", "reflection_loss_db": 3},
    {"phase_bits": 2},
    {"reflection_loss_db": 3},
    {"amplitude_floor": 0.3},
]
WITH_A_SURFACE = {
    "solve": lambda v, **settings: irsfd.solve(CHANNEL, v=v, **settings),
    "batch": lambda v, **settings: irsfd.solve_batch([CHANNEL], v=v, **settings)[0],
    "tracker": lambda v, **settings: irsfd.Tracker(**settings).solve(CHANNEL, v=v),
}


def in_half_precision(array):
    return array.real.astype(np.float16) + 1j * array.imag.astype(np.float16).astype(float)


@pytest.mark.parametrize("call", WITH_A_SURFACE)
@pytest.mark.parametrize("settings", SURFACES, ids=str)
def test_a_fixed_surface_must_be_one_that_its_settings_allow(call, settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        WITH_A_SURFACE[call](irsfd.solve(CHANNEL).v, **settings)
    allowed = irsfd.solve(CHANNEL, **settings).v.astype(np.complex64)
    assert WITH_A_SURFACE[call](allowed, **settings).wsr == WITH_A_SURFACE[call](allowed).wsr


def test_a_tracker_holds_the_surface_that_its_rule_chose():
    tracker = irsfd.Tracker(irs="dl-only")
    v = tracker.solve(FRAMES[0]).v
    assert np.array_equal(tracker.solve(FRAMES[1], v=v).v, v)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"max_iterations": 3}, "max_iterations has no effect"),
        ({"tolerance": 0.1}, "tolerance has no effect"),
        ({"solver": "sca", "penalty": 1}, "penalty has no effect"),
        ({"solver": "sca", "effort": 2}, "effort has no effect"),
        ({"solver": "element-wise", "vector_path": "portable"}, "vector_path has no effect"),
    ],
    ids=str,
)
def test_another_solvers_setting_is_named_and_changes_nothing(settings, cause):
    with pytest.warns(UserWarning, match=cause):
        result = irsfd.solve(LINK, **settings)
    assert result.wsr == irsfd.solve(LINK, solver=settings.get("solver", "fast")).wsr


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"bs_power_dbm": 1, "bsPowerDbm": 2}, "bsPowerDbm and bs_power_dbm"),
        ({"snr_db": 10, "noise_dbm": 0}, "snr_db.*noise_dbm"),
        ({"snr_db": 10, "ue_power_dbm": 0}, "snr_db.*ue_power_dbm"),
        ({"noise_dbm": [-80, -70]}, "noise_dbm needs one value"),
        ({"full_power": "no"}, "full_power"),
    ],
    ids=str,
)
def test_a_setting_that_cannot_act_is_named(settings, cause):
    with pytest.raises(ValueError, match=cause):
        irsfd.solve(LINK, **settings)


def test_names_are_taken_in_any_letter_case():
    for settings in (
        {"solver": "SCA", "duplex": "Half"},
        {"irs": "RANDOM", "vector_path": "Portable"},
    ):
        lower = {name: value.lower() for name, value in settings.items()}
        rates = [list(irsfd.solve_batch([LINK, LINK], **s).wsr) for s in (settings, lower)]
        assert rates[0] == rates[1]


OWN = {"noise_dbm": -70, "dl_weights": [1, 2], "tx_evm_db": -20, "snr_gap_db": 2, "max_rate": 3}


@pytest.mark.parametrize("settings", [OWN, {"snr_db": 100, "duplex": "half", "phase_bits": 1}])
def test_a_result_is_scored_under_its_own_settings(settings):
    result = irsfd.solve(CHANNEL, **settings)
    tracked = irsfd.Tracker(**settings).solve(CHANNEL, ul_weights=[3, 1])
    batch = irsfd.solve_batch(STACKED, **settings)
    copies = (pickle.loads(pickle.dumps(result)), dataclasses.replace(result, iterations=0))
    for one in (result, tracked, batch[0], *copies, irsfd.evaluate(CHANNEL, result)):
        assert irsfd.evaluate(CHANNEL, one).wsr == pytest.approx(one.wsr, rel=1e-12)
    assert irsfd.evaluate(STACKED, batch).wsr == pytest.approx(batch.wsr, rel=1e-12)
    assert irsfd.evaluate(FRAMES, batch.allocation, **settings).wsr == pytest.approx(batch.wsr)
    assert len(dataclasses.asdict(result)) == 12


def test_scoring_takes_other_noise_but_no_other_search():
    weights = np.array([1.0, 2.0])
    result = irsfd.solve(CHANNEL, dl_weights=weights, snr_db=100)
    expected = score(CHANNEL, result.allocation, Setup(30, 30, -60, dl_weights=[1, 2])).wsr
    weights[:] = 0
    assert irsfd.evaluate(CHANNEL, result, noise_dbm=-60).wsr == pytest.approx(expected)
    assert irsfd.evaluate(CHANNEL, result, snr_db=90).wsr == pytest.approx(expected)
    for name, value in {"bs_power_dbm": 0, "effort": 2, "irs": "none", "phase_bits": 1}.items():
        with pytest.raises(ValueError, match=name):
            irsfd.evaluate(CHANNEL, result, **{name: value})
    with pytest.raises(ValueError, match="snr_db"):
        irsfd.evaluate(CHANNEL, irsfd.solve(CHANNEL), snr_db=90)
    with pytest.raises(ValueError, match="irs='none'"):
        irsfd.evaluate(CHANNEL, result.allocation, irs="none")
    with pytest.warns(UserWarning, match="W is over bs_power_dbm=-20"):
        irsfd.evaluate(CHANNEL, result.allocation, bs_power_dbm=-20)


@pytest.mark.parametrize("rounded", [lambda a: a.astype(np.complex64), in_half_precision])
@pytest.mark.parametrize(
    "settings", [{}, {"duplex": "half"}, {"full_power": True}, *SURFACES], ids=str
)
def test_a_rounded_result_is_a_start(rounded, settings):
    for channel in FRAMES:
        result = irsfd.solve(channel, **settings)
        start = {name: rounded(part) for name, part in result.allocation.items()}
        assert irsfd.solve(channel, start=start, **settings).wsr > 0.995 * result.wsr


def test_a_start_gives_way_to_a_fixed_surface_but_must_be_feasible():
    result = irsfd.solve(CHANNEL, full_power=True)
    assert np.array_equal(irsfd.solve(CHANNEL, start=result, v=-result.v).v, -result.v)
    for name in ("v", "W", "p"):
        start = result.allocation | {name: 1.01 * result.allocation[name]}
        with pytest.raises(ValueError, match="start"):
            irsfd.solve(CHANNEL, start=start)


def test_the_scorer_takes_results_and_single_precision():
    result = irsfd.solve(CHANNEL, full_power=True)
    single = {"v": result.v, "W": result.W, "p": result.p}
    single = {name: part.astype(np.complex64) for name, part in single.items()}
    check_feasible(single)
    for allocation in (result, single):
        assert score(CHANNEL, allocation).wsr == pytest.approx(result.wsr, rel=1e-5)
    with pytest.raises(ValueError, match="noise_dbm"):
        score(CHANNEL, irsfd.solve(CHANNEL, noise_dbm=-70))


def test_tensors_need_only_convert(tmp_path):
    v = np.exp(1j * np.arange(6))
    expected = irsfd.solve(CHANNEL, v=v, dl_weights=[1, 2], noise_dbm=-70)
    settings = {"dl_weights": [Tensor(1), Tensor(2)], "noise_dbm": Tensor(-70)}
    channel = {name: Tensor(matrix) for name, matrix in CHANNEL.items()}
    assert irsfd.solve(channel, v=Tensor(v), **settings).wsr == expected.wsr
    assert irsfd.solve_batch(channel, v=Tensor([v]), **settings).wsr == [expected.wsr]
    allocation = {name: Tensor(part) for name, part in expected.allocation.items()}
    assert irsfd.evaluate(channel, allocation, **settings).wsr == pytest.approx(expected.wsr)
    write_frames(tmp_path / "a.csv", [channel])
    np.testing.assert_equal(list(read_frames(tmp_path / "a.csv")), [CHANNEL])


def test_each_user_has_its_own_noise():
    apart = {"Hd": np.eye(2), "Fd": [[1]], "Gsi": np.zeros((1, 2)), "Q": np.zeros((2, 1))}
    sent = {"W": np.eye(2), "p": [1]}
    result = irsfd.evaluate(apart, sent, noise_dbm=[20, 10], bs_noise_dbm=0)
    assert [*result.dl_rates, *result.ul_rates] == pytest.approx(np.log2([11, 101, 1001]))
    with pytest.raises(ValueError, match="bs_noise_dbm"):
        irsfd.solve(apart, noise_dbm=[20, 10])
    # Water-filling of one watt over floors of 0.1 and 0.5 W.
    noise_dbm = 30 + 10 * np.log10([0.1, 0.5])
    filled = irsfd.solve({"Hd": np.eye(2)}, bs_power_dbm=30, noise_dbm=noise_dbm)
    assert filled.dl_rates == pytest.approx(np.log2([8, 1.6]), abs=0.01)


@pytest.mark.parametrize("name", ["Hd", "Fd"])
def test_snr_db_is_that_of_a_link_of_unit_gain(name):
    result = irsfd.solve({name: [[2j]]}, snr_db=10)
    assert [*result.dl_rates, *result.ul_rates] == pytest.approx([np.log2(41)])


@pytest.mark.parametrize("threads", [1, 2])
def test_a_batch_takes_surfaces_and_starts_and_is_indexed(threads):
    batch = irsfd.solve_batch(STACKED, threads=threads)
    assert [one.wsr for one in batch] == [irsfd.solve(frame).wsr for frame in FRAMES]
    assert (len(batch), type(batch[-1].wsr), len(batch[1:])) == (3, float, 2)
    assert np.array_equal(
        batch[batch.wsr < batch.wsr.max()].v, np.delete(batch.v, batch.wsr.argmax(), 0)
    )
    assert list(pd.DataFrame(list(batch))["wsr"]) == list(batch.wsr)
    for channels, v, pairs in (
        (STACKED, batch.v[::-1], zip(FRAMES, batch.v[::-1], strict=True)),
        (iter(FRAMES), batch.v[0], ((frame, batch.v[0]) for frame in FRAMES)),
        (CHANNEL, batch.allocation["v"], ((CHANNEL, v) for v in batch.v)),
    ):
        fixed = irsfd.solve_batch(channels, v=v, threads=threads)
        assert list(fixed.wsr) == [irsfd.solve(frame, v=v).wsr for frame, v in pairs]
    again = irsfd.solve_batch(STACKED, start=batch, threads=threads)
    assert list(again.wsr) == [irsfd.solve(FRAMES[n], start=batch[n]).wsr for n in range(3)]
    with pytest.raises(ValueError, match="'v': 2"):
        irsfd.solve_batch(STACKED, v=batch.v[:2])
    with pytest.raises(ValueError, match="frame 1: Hd holds NaN"):
        irsfd.solve_batch([CHANNEL, CHANNEL | {"Hd": np.nan * CHANNEL["Hd"]}], threads=threads)
    with pytest.raises(TypeError, match="one frame"):
        batch[0][0]


def test_lists_and_files_of_allocations_are_batches(tmp_path):
    batch = irsfd.solve_batch(STACKED, noise_dbm=-70)
    assert irsfd.evaluate(STACKED, list(batch)).wsr == pytest.approx(batch.wsr)
    write_frames(tmp_path / "a.csv", batch)
    stored = irsfd.evaluate(STACKED, read_frames(tmp_path / "a.csv"), noise_dbm=-70)
    assert stored.wsr == pytest.approx(batch.wsr)
    again = irsfd.solve_batch(STACKED, start=list(batch), noise_dbm=-70)
    assert (again.wsr == irsfd.solve_batch(STACKED, start=batch, noise_dbm=-70).wsr).all()


def test_both_surfaces_of_half_duplex_can_be_held():
    half = irsfd.solve_batch(STACKED, duplex="half")
    held = irsfd.solve_batch(STACKED, v=half.v, v_ul=half.v_ul, duplex="half")
    assert (held.v == half.v).all() and (held.v_ul == half.v_ul).all()
    assert held.wsr == pytest.approx(half.wsr, rel=0.01)
    with pytest.raises(ValueError, match=r"v_ul .* duplex='half'"):
        irsfd.solve(CHANNEL, v=half.v[0], v_ul=half.v_ul[0])


def test_batches_are_written_frame_by_frame(tmp_path):
    batch = irsfd.solve_batch(STACKED)
    write_frames(tmp_path / "c.csv", STACKED)
    write_frames(tmp_path / "a.csv", batch)
    files = zip(read_frames(tmp_path / "c.csv"), read_frames(tmp_path / "a.csv"), strict=True)
    assert [irsfd.evaluate(*pair).wsr for pair in files] == pytest.approx(batch.wsr)


@pytest.mark.parametrize("angles", [np.linspace(0, 6, 6), np.linspace(-1, 1, 6), [0, np.pi] * 3])
def test_angles_for_coefficients_are_warned_of(angles):
    allocation = irsfd.solve(CHANNEL).allocation
    scoring = {"evaluate": lambda v: irsfd.evaluate(CHANNEL, allocation | {"v": v})}
    for call in (WITH_A_SURFACE | scoring).values():
        with pytest.warns(UserWarning, match=r"np\.exp") as caught:
            call(angles)
        assert [warning.filename for warning in caught] == [__file__]
        for coefficients in (np.zeros(6), np.full(6, 0.5), [1, -1, 0] * 2):
            call(coefficients)


TRACKED = [
    {},
    {"phase_bits": 2, "amplitude_floor": 0.5},
    {"duplex": "half", "irs": "random"},
    {"max_rate": 1, "tx_evm_db": -30},
    {"irs": "si-only"},
    {"irs": "dl-only"},
    {"solver": "sca"},
    {"solver": "element-wise"},
]


@pytest.mark.parametrize("settings", TRACKED, ids=str)
def test_a_pickled_tracker_goes_on_as_the_original(settings):
    sizes = {"nt": 1, "nr": 1, "k": 1, "ul": 1} if "solver" in settings else {}
    first, second = draw(**sizes)
    random = np.random.default_rng(1)
    tracker, twin = irsfd.Tracker(**settings), irsfd.Tracker(**settings)
    for frame in range(60):
        channel = {n: first[n] + 0.01 * frame * second[n] for n in first}
        weights = {} if "solver" in settings else {"dl_weights": random.random(2)}
        twin = pickle.loads(pickle.dumps(twin)) if frame % 2 else copy.deepcopy(twin)
        results = [dataclasses.astuple(t.solve(channel, **weights))[:-1] for t in (tracker, twin)]
        np.testing.assert_equal(*results)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: irsfd.draw(frames=10**12), "frames"),
        (lambda: irsfd.draw(frames=10**6, elements=10**4), "limit"),
        (lambda: irsfd.draw(frames=2.5), "frames"),
        (lambda: irsfd.draw(seed=-1), "seed"),
        (lambda: irsfd.draw(si_db="low"), "si_db"),
        (lambda: irsfd.solve({"Hd": np.broadcast_to(np.float32(1), (10**6, 10**6))}), "limit"),
        (lambda: irsfd.solve(LINK, v=np.broadcast_to(np.float32(1), 10**11)), "v has"),
        (lambda: irsfd.solve_batch(STACKED, threads=10**6), "threads"),
        (lambda: irsfd.solve_batch({"Hd": np.broadcast_to(1, (10**11, 1, 1))}), "frames"),
        (
            lambda: irsfd.solve(irsfd.draw(dl_users=1000, elements=300), solver="element-wise"),
            "limit of users x users x elements",
        ),
    ],
)
def test_a_size_beyond_its_limit_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_results_print_in_a_line_and_the_version_is_the_projects():
    batch = irsfd.solve_batch(irsfd.draw(frames=2), effort=0.1)
    assert f"wsr={batch.wsr[0]:.4g}" in repr(batch[0])
    assert max(len(repr(shown)) for shown in (batch, batch[0], irsfd.Tracker(effort=2))) < 100
    project = (Path(__file__).parents[2] / "CMakeLists.txt").read_text()
    assert re.findall(r"^ +VERSION (.*)", project, re.MULTILINE) == [irsfd.__version__]
    printed = subprocess.check_output([sys.executable, "-m", "irsfd", "--version"], text=True)
    assert printed.strip() == irsfd.__version__
