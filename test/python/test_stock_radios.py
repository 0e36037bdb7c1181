# SPDX-License-Identifier: GPL-2.0-only
"""The surface under ns-3's Wi-Fi and LTE."""

import json
import subprocess

import pytest

from irsfd.store import find_program


def run(program, *flags):
    command = [find_program(program), *flags, "--json=/dev/stdout"]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


@pytest.mark.parametrize(
    ("program", "flags", "gain"),
    [
        ("irs-fd-wifi", "--duration=0.1", 2),
        ("irs-fd-wifi", "--duration=0.1 --perBand=true --phaseBits=2", 2),
        ("irs-fd-wifi", "--case=hidden-terminal", 4),
        ("irs-fd-wifi", "--case=neighbour --duration=0.3", 1.7),
        ("irs-fd-lte", "--duration=0.3", 2),
        ("irs-fd-lte", "--duration=0.3 --perBand=true", 2),
    ],
)
def test_the_surface_raises_the_goodput(program, flags, gain):
    plain = run(program, *flags.split(), "--irs=none")["goodputMbps"]
    assert run(program, *flags.split())["goodputMbps"] > gain * plain > 0


def test_the_library_needs_neither_wifi_nor_lte():
    listing = subprocess.check_output(["ldd", find_program("irs-fd-simple")], text=True)
    assert "libirs-fd" in listing
    assert "ns3-wifi" not in listing
    assert "ns3-lte" not in listing
