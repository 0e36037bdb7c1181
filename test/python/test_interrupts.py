# SPDX-License-Identifier: GPL-2.0-only
"""Ctrl-C ends calls that would otherwise take many minutes, and leaves things usable."""

import contextlib
import os
import signal
import threading
import time

import gymnasium
import numpy as np
import pytest

import irsfd.envs
from irsfd.campaign import Point, run_campaign
from irsfd.files import read_frames

SMALL = irsfd.draw(elements=10)
LARGE = irsfd.draw(elements=20_000, dl_users=12, tx_antennas=16, rx_antennas=16)
LINK = irsfd.draw(elements=100_000, dl_users=1, ul_users=1, tx_antennas=1, rx_antennas=1)
ENDLESS = {"tolerance": 1e-300, "max_iterations": 10**9}


@contextlib.contextmanager
def interrupted(after_s=0.3):
    """A call that ignored the signal would raise it on returning, so the wait is bounded too."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    main = threading.main_thread().ident
    timer = threading.Timer(after_s, signal.pthread_kill, [main, signal.SIGINT])
    threads, start = threading.active_count(), time.monotonic()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 20
    assert threading.active_count() <= threads + 1  # tqdm keeps one


CALLS = {
    "fast": lambda: irsfd.solve(LARGE, effort=100),
    "discrete, half duplex": lambda: irsfd.solve(LARGE, effort=100, phase_bits=2, duplex="half"),
    "si-only": lambda: irsfd.solve(LARGE, irs="si-only"),
    "sca": lambda: irsfd.solve(LINK, solver="sca", **ENDLESS),
    "element-wise": lambda: irsfd.solve(LARGE, solver="element-wise", **ENDLESS),
    "a batch": lambda: irsfd.solve_batch([LARGE] * 4, effort=100),
    "threads": lambda: irsfd.solve_batch([LARGE] * 4, effort=100, threads=2),
    "many short frames": lambda: irsfd.solve_batch([SMALL] * 10**6, threads=2),
}


@pytest.mark.parametrize("call", CALLS)
def test_a_solve_ends(call):
    expected = irsfd.solve(SMALL).wsr
    with interrupted():
        CALLS[call]()
    assert irsfd.solve(SMALL).wsr == expected


def test_a_tracker_starts_again():
    tracker = irsfd.Tracker(effort=20)
    expected = tracker.solve(SMALL).wsr
    with interrupted():
        tracker.solve({name: np.stack([matrix] * 4) for name, matrix in LARGE.items()})
    assert tracker.solve(SMALL).wsr == expected


@pytest.mark.parametrize("has_writer", [False, True])
def test_waiting_for_a_pipe_ends(tmp_path, has_writer):
    os.mkfifo(tmp_path / "pipe")
    writer = os.open(tmp_path / "pipe" if has_writer else tmp_path, os.O_RDWR if has_writer else 0)
    with interrupted(0.05):
        next(read_frames(tmp_path / "pipe"))
    os.close(writer)


def test_the_scheduler_environment_repeats_the_step():
    envs = [gymnasium.make("irsfd/Scheduler-v0", elements=10, duration=9) for _ in range(2)]
    action = np.ones(8, np.float32)
    for env in envs:
        env.reset(seed=1)
        env.step(action)
    # A stopped program keeps the step waiting for its answer.
    envs[0].unwrapped._simulation._process.send_signal(signal.SIGSTOP)
    with interrupted():
        envs[0].step(np.eye(8, dtype=np.float32)[0])
    np.testing.assert_equal(*([env.step(action) for _ in range(5)] for env in envs))
    assert os.getpgid(envs[0].unwrapped._simulation._process.pid) != os.getpgrp()
    for env in envs:
        env.close()


def test_a_campaign_ends_its_runs(tmp_path):
    point = Point("irs-fd-cell", {"duration": 1e4})
    with interrupted(1):
        run_campaign([point], [1, 2, 3], str(tmp_path), jobs=2, progress=None)
    assert not list(tmp_path.glob("**/result.json"))
