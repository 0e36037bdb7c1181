# SPDX-License-Identifier: GPL-2.0-only
"""Ray-trace a street with Sionna RT, and run packets over it.

Usage: street.py [FOLDER]. It needs the extras rt and plot, and irs-fd-cell in IRS_FD_BIN_DIR
or on PATH. It first checks the tracer in free space against the module's own channel.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import sionna.rt
from matplotlib.image import imread

from irsfd import Deployment, plotting, raytracing
from irsfd.files import read_frames
from irsfd.store import find_program

CELL = Deployment(tx_antennas=4, rx_antennas=4, elements=100)
SIZES = ["--txAntennas=4", "--rxAntennas=4", "--elements=100"]
FRAMES = 40
FRAME_S = 0.005


def simulate(folder: Path, *flags: str) -> None:
    subprocess.run([find_program("irs-fd-cell"), *flags], cwd=folder, check=True)


def check_free_space(folder: Path) -> None:
    links = "--ns3::irsfd::IrsFdGeometricChannel::"
    flags = [f"{links}{kind}Exponent=2" for kind in ("Direct", "Surface", "Terminal")]
    flags += [f"{links}RicianFactor=200", "--lineOfSight=geometry", "--userRadius=0"]
    flags += ["--dlUsers=1", "--ulUsers=1", "--ulX=-15", "--duration=0.002", "--record=free.csv"]
    simulate(folder, *SIZES, *flags)
    own = next(read_frames(folder / "free.csv"))
    scene = sionna.rt.load_scene()
    scene.frequency = CELL.frequency_hz
    traced = next(raytracing.trace_frames(scene, *CELL.get_points(), [[25, 0, 1]], [[-15, 0, 1]]))
    # The module's loop is a statistical model, not a path in free space.
    for name in sorted(own.keys() - {"Gsi"}):
        ratios = traced[name] / own[name]
        level_db, phase_deg = (
            abs(20 * np.log10(abs(ratios))).max(),
            abs(np.angle(ratios, True)).max(),
        )
        print(f"{name}: within {level_db:.3f} dB and {phase_deg:.3f} degrees")
        if level_db > 0.3 or phase_deg > 1:
            sys.exit(f"{name} differs from the geometric channel's")


def trace_street(folder: Path) -> None:
    scene = sionna.rt.load_scene(sionna.rt.scene.simple_street_canyon)
    scene.frequency = CELL.frequency_hz
    site = np.array([-20.0, 5, 0])
    times_s = FRAME_S * np.arange(FRAMES)[:, None, None]
    # One downlink user drives along the street, and one walks in a side street.
    dl = np.array([[15, -3, 1.5], [24, 25, 1.5]]) + times_s * [[10, 0, 0], [0, 1.5, 0]]
    ul = np.array([[-55, -4, 1.5]]) + times_s * [[1.5, 0, 0]]
    places = [points + site for points in CELL.get_points()]
    raytracing.write_channels(
        folder / "street.csv", scene, *places, dl, ul, si_db=-55, samples_per_src=20_000
    )

    marks = {"bs": (places[0][0], (1, 0, 0)), "ul": (ul[0, 0], (0, 0.6, 0))}
    marks |= {f"dl{n}": (place, (0, 0.3, 1)) for n, place in enumerate(dl[0])}
    for name, (place, colour) in marks.items():
        scene.add(sionna.rt.Receiver(name, place.tolist(), color=colour, display_radius=2))
    camera = sionna.rt.Camera(position=[-10, -25, 210], look_at=[-10, 5, 0])
    scene.render_to_file(
        camera=camera, filename=str(folder / "scene.png"), resolution=(640, 420), num_samples=16
    )


def draw(folder: Path) -> None:
    figure, (picture, rates) = plotting.new_figure(1, 2, (4.2, 2.9))
    picture.imshow(imread(folder / "scene.png"))
    picture.set_axis_off()
    for series, irs in enumerate(("optimized", "none")):
        flags = [f"--irs={irs}", f"--frameDuration={FRAME_S}", f"--duration={FRAMES * FRAME_S}"]
        simulate(folder, "--channels=street.csv", "--frames=frames.csv", *flags)
        sums = pd.read_csv(folder / "frames.csv").groupby("timeS")["rate"].sum()
        rates.plot(sums, label=f"--irs={irs}", color=plotting.COLOURS[series])
    rates.set(xlabel="Time (s)", ylabel="Sum rate (bit/s/Hz)", ylim=(0, None))
    rates.legend()
    plotting.save(figure, folder / "street.png")


if __name__ == "__main__":
    out = Path(sys.argv[1] if sys.argv[1:] else "street")
    out.mkdir(exist_ok=True)
    check_free_space(out)
    trace_street(out)
    draw(out)
