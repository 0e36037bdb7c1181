# SPDX-License-Identifier: GPL-2.0-only
"""The Gymnasium environments."""

import gc
import json
import os
import pickle
import signal
import subprocess
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import irsfd.envs
from irsfd.files import write_frames
from irsfd.scoring import Setup, check_feasible, score
from irsfd.store import find_program
from solving import Tensor, draw

CELL = {"elements": 10, "tx_antennas": 2, "rx_antennas": 2, "dl_users": 2, "ul_users": 1}
KINDS = {
    "phases": ("irsfd/Phases-v0", {}),
    "precoders": ("irsfd/Phases-v0", CELL | {"precoders": True, "mark": True}),
    "scheduler": ("irsfd/Scheduler-v0", CELL | {"duration": 0.03}),
}


def make(kind, **more):
    name, keywords = KINDS[kind]
    return gymnasium.make(name, **keywords | more)


def play(env, steps):
    actions = np.random.default_rng(1).random((steps, *env.action_space.shape), np.float32)
    return [env.step(action)[1] for action in actions]


def children():
    return [
        int(pid)
        for path in Path("/proc/self/task").glob("*/children")
        for pid in path.read_text().split()
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_it_passes_the_checker_repeats_and_pickles(kind):
    env = make(kind)
    check_env(env.unwrapped, skip_render_check=True)
    runs = []
    for seed in (1, 1, 2):
        env.reset(seed=seed)
        runs.append(play(env, 6))
    assert runs[0] == runs[1] != runs[2]
    copy = pickle.loads(pickle.dumps(env))
    assert play(copy, 5) == play(env, 5)
    with pytest.raises(ValueError, match="NaN"):
        env.unwrapped.step(np.full(env.action_space.shape, np.nan))
    env.close()
    copy.close()


@pytest.mark.parametrize("kind", ["phases", "scheduler"])
@pytest.mark.parametrize("mode", ["sync", "async"])
def test_it_runs_as_a_vector(kind, mode):
    name, keywords = KINDS[kind]
    envs = gymnasium.make_vec(name, 2, vectorization_mode=mode, **keywords)
    envs.reset(seed=1)
    rewards = np.array(play(envs, 110))
    envs.close()
    assert rewards.shape == (110, 2)
    assert 0 < rewards[:, 0].sum() != rewards[:, 1].sum() > 0


def test_the_optimizers_answer_earns_the_mark():
    env = make("precoders")
    _, info = env.reset(seed=4)
    channel = env.unwrapped.channel
    best = irsfd.solve(channel)
    w = np.ascontiguousarray(best.W).ravel().view(float) / 10**-0.2
    action = np.concatenate([np.angle(best.v) / np.pi, w, 2 * best.p / 10**-0.7 - 1])
    assert env.step(action)[1] == pytest.approx(info["fast_wsr"])
    full = {
        "v": -np.ones((10, 1)),
        "W": np.full((2, 2), 1 + 1j) * 10**-0.2 / 8**0.5,
        "p": np.array([[10**-0.7]]),
    }
    check_feasible(full)
    assert env.step(np.ones(len(action)))[1] == pytest.approx(score(channel, full).wsr)


def test_equal_weights_give_the_plain_simulation():
    env = make("scheduler", duration=0.05)
    _, info = env.reset(seed=1)
    megabits, ended = [], False
    while not ended:
        _, reward, _, ended, _ = env.step(np.full(3, 0.5, np.float32))
        megabits.append(reward)
    flags = "--elements=10 --txAntennas=2 --rxAntennas=2 --dlUsers=2 --ulUsers=1 --duration=0.05"
    flags += f" --warmUp=0 --scheduler=weighted-sum-rate --RngRun={info['run']} --json=/dev/stdout"
    plain = json.loads(subprocess.check_output([find_program("irs-fd-cell"), *flags.split()]))
    # Blocks also carry headers.
    assert 1 < sum(megabits) / 0.05 / plain["goodputMbps"] < 1.07


def test_weights_decide_who_is_served():
    env = make("scheduler")
    for user in range(3):
        env.reset(seed=1)
        seen = [env.step(np.eye(3, dtype=np.float32)[user])[0] for _ in range(20)]
        assert list(np.flatnonzero(sum(seen)[:, 3])) == [user]
        assert seen[-1][user - 1, 0] > 0
        assert seen[-1][user - 1, 1] > 0.015
    env.close()


def test_a_crash_is_raised_and_no_process_is_left(monkeypatch):
    gc.collect()
    before = set(children())
    env = make("scheduler")
    env.reset(seed=1)
    (pid,) = set(children()) - before
    os.kill(pid, signal.SIGKILL)
    with pytest.raises(irsfd.envs.SimulationError, match="status -9"):
        play(env, 1)
    env.reset(seed=1)
    del env
    gc.collect()
    with pytest.raises(irsfd.envs.SimulationError, match="--effort"):
        make("scheduler", effort=0)
    assert set(children()) == before
    monkeypatch.delenv("IRS_FD_BIN_DIR")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(irsfd.envs.SimulationError, match=r"utils/build\.sh"):
        make("scheduler")


def test_rng_run_names_the_run_of_every_episode():
    drawn = make("scheduler")
    run = drawn.reset(seed=1)[1]["run"]
    expected = play(drawn, 5)
    for named in (make("scheduler", RngRun=run), make("scheduler", rng_run=Tensor(run))):
        assert named.reset()[1]["run"] == named.reset(seed=2)[1]["run"] == run
        assert play(named, 5) == expected
        named.close()
    drawn.close()


@pytest.mark.filterwarnings("ignore:.*render_mode")
@pytest.mark.parametrize(
    ("kind", "keywords"),
    [
        ("scheduler", {"warm_up": 0.01}),
        ("scheduler", {"scheduler": "proportional-fair"}),
        ("scheduler", {"dlUsers": 3}),
        ("scheduler", {"render_mode": "human"}),
        ("phases", {"render_mode": "human"}),
        ("phases", {"effort": 2, "precoders": True}),
        ("phases", {"full_power": True, "precoders": True}),
        ("phases", {"steps": 2.5}),
        ("phases", {"mark": "no"}),
        ("phases", {"elements": 4, "channels": draw()}),
    ],
)
def test_a_keyword_that_cannot_act_is_named(kind, keywords):
    refusals = (ValueError, TypeError, irsfd.envs.SimulationError)
    with pytest.raises(refusals, match=next(iter(keywords))):
        make(kind, **keywords)


@pytest.mark.parametrize("kind", ["phases", "scheduler"])
def test_reset_has_no_options(kind):
    with pytest.raises(ValueError, match="'run'"):
        make(kind).reset(options={"run": 1})


def test_a_channel_file_gives_the_whole_scene(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_frames("c.csv", draw())
    for name in ("elements", "speed"):
        with pytest.raises(irsfd.envs.SimulationError, match=name):
            gymnasium.make("irsfd/Scheduler-v0", channels="c.csv", **{name: 7})
    env = gymnasium.make("irsfd/Scheduler-v0", channels=Path("c.csv"), elements=6)
    monkeypatch.chdir("/")
    assert env.reset()[0].shape == (4, 4)
    env.close()


@pytest.mark.parametrize("name", ["penalty", "dl_file_bytes"])
def test_a_setting_of_another_solver_or_traffic_is_named(name):
    with pytest.warns(UserWarning, match=f"{name} has no effect"):
        gymnasium.make("irsfd/Scheduler-v0", **CELL, **{name: 5000}).close()


def test_phases_take_a_batch_tensors_and_an_snr():
    channels = irsfd.draw(frames=2, **CELL)
    env = make("phases", channels=channels, precoders=True, snr_db=100)
    env.reset(seed=1)
    assert any(np.array_equal(env.unwrapped.channel["Hd"], hd) for hd in channels["Hd"])
    full = {"v": -np.ones(10), "W": np.full((2, 2), 1 + 1j) / 8**0.5, "p": [1]}
    expected = score(env.unwrapped.channel, full, Setup(noise_dbm=-70)).wsr
    assert env.unwrapped.step(Tensor(np.ones(19)))[1] == pytest.approx(expected)
    assert make("phases", solver="SCA").reset(seed=1)[0].shape == (272,)
