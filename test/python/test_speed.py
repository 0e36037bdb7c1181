# SPDX-License-Identifier: GPL-2.0-only
"""Full buffers, threads and progress. Speed itself is left to the benchmarks."""

import json
import os
import pty
import subprocess

import pytest

from irsfd.campaign import Point, _count_places
from irsfd.store import find_program

SMALL = "--txAntennas=2 --rxAntennas=2 --elements=20 --dlUsers=3 --ulUsers=3 --speed=1"


def run(program, flags):
    command = [find_program(program), *flags.split(), "--json=/dev/stdout"]
    result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    return {
        key: value for key, value in result.items() if key not in ("cpuSeconds", "peakMemoryMb")
    }


@pytest.mark.parametrize(
    ("flags", "drops"),
    [
        ("", 1),
        # A few failed blocks move one short run by several percent.
        ("--link=nr --duplex=half", 6),
        ("--scheduler=max-weight", 1),
        ("--duplex=sbfd --subBands=3", 1),
    ],
)
def test_a_full_buffer_carries_what_saturating_udp_does(flags, drops):
    udp_mbps = full_mbps = 0
    for drop in range(1, drops + 1):
        own = f"{flags} {SMALL} --duration=0.5 --RngRun={drop}"
        udp_mbps += run("irs-fd-cell", own)["goodputMbps"]
        full = run("irs-fd-cell", f"{own} --traffic=full-buffer")
        full_mbps += full["goodputMbps"]
        assert (full["queuedPackets"], full["droppedPackets"], full["dlDelayMs"]) == (0, 0, None)
    # UDP, IP, Ethernet and a segment add 44 bytes to each 1472.
    assert full_mbps * 1472 / 1516 == pytest.approx(udp_mbps, rel=0.02)


def test_a_full_buffer_follows_its_terminal():
    flags = f"{SMALL} --speed=40 --cells=3 --spacing=30 --handover=true --traffic=full-buffer"
    result = run("irs-fd-multi-cell", f"{flags} --duration=1 --warmUp=0.8")
    assert result["handovers"] > 3
    assert min(user["goodputMbps"] for user in result["users"]) > 0


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "--csi=learned --phaseBits=2 --link=nr --irs=si-only",
        "--coordination=joint",
        "--traffic=tcp",
        "--interferenceErrorDb=1 --duplex=sbfd --subBands=3",
        "--interferenceErrorDb=1 --scenario=umi --cells=3",
    ],
)
def test_threads_change_no_result(flags):
    flags = f"{SMALL} --duration=0.04 {flags}" + ("" if "--cells" in flags else " --cells=4")
    alone = run("irs-fd-multi-cell", flags)
    assert alone["dlGoodputMbps"] > 0
    for threads in (2, 5):
        assert run("irs-fd-multi-cell", f"{flags} --threads={threads}") == alone


def test_a_campaign_leaves_room_for_threads(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8))
    places = [_count_places([Point("p", {"threads": n}), Point("p", {})]) for n in (1, 3, 20)]
    assert places == [8, 2, 1]


def test_a_terminal_is_told_the_time_left():
    ours, theirs = pty.openpty()
    command = [find_program("irs-fd-cell"), "--duration=300", *SMALL.split()]
    with subprocess.Popen(command, stderr=theirs) as program:
        os.close(theirs)
        shown = b""
        while b"left" not in shown:
            shown += os.read(ours, 100)
        program.kill()
    os.close(ours)
    assert b"% done, about " in shown
