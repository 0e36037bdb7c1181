# SPDX-License-Identifier: GPL-2.0-only
"""Lists the names that users rely on, one to a line.

At a release, run it with utils/python.sh: public_surface.py CHECKOUT BIN_DIR >surface.txt
"""

import ast
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import irsfd
import python_signatures

MODULES = ("campaign", "files", "plotting", "raytracing", "scoring")
SMALL = ["--txAntennas=2", "--rxAntennas=2", "--elements=4"]
CHANNELS = Path(__file__).parents[1] / "release/files/channels.csv"
JSON_RUNS = {
    "irs-fd-calibrate": ["--scenario=indoor-office", "--users=1"],
    "irs-fd-cell": [*SMALL, "--duration=0.02"],
    "irs-fd-compare": ["--duration=0.005", "--runs=1"],
    "irs-fd-impairments": ["--duration=0.005", "--runs=1"],
    "irs-fd-link": [*SMALL, "--drops=1"],
    "irs-fd-map": [*SMALL, "--pixels=2", "--frame=3"],
    "irs-fd-mixed-traffic": [*SMALL, "--duration=0.02"],
    "irs-fd-multi-cell": [*SMALL, "--cells=2", "--duration=0.02"],
    "irs-fd-solve": [f"--channels={CHANNELS}"],
}


def run(*command):
    return subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL)


def programs(bin_dir):
    for program in sorted(bin_dir.glob("irs-fd-*")):
        if program.name in ("irs-fd-test-runner", "irs-fd-optimize"):
            continue
        yield f"program {program.name}"
        text = run(program, "--PrintHelp").split("General Arguments:\n")[0]
        for name, default in re.findall(r"^\s+--(\w+):.*\[(.*)\]$", text, re.MULTILINE):
            yield f"flag {program.name} --{name}={default}"


def attributes(bin_dir):
    program = bin_dir / "irs-fd-cell"
    for type_id in re.findall(r"ns3::irsfd::IrsFd\w+", run(program, "--PrintTypeIds")):
        yield f"type {type_id}"
        text = run(program, f"--PrintAttributes={type_id}")
        for name, default in re.findall(rf"--({type_id}::\w+)=\[(.*)\]", text):
            yield f"attribute {name}={default}"


def json_paths(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from json_paths(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from json_paths(item, f"{path}[]")


def json_keys(bin_dir):
    with tempfile.TemporaryDirectory() as folder:
        for program, flags in JSON_RUNS.items():
            result = Path(folder) / f"{program}.json"
            run(bin_dir / program, *flags, f"--json={result}")
            for path in json_paths(json.loads(result.read_text())):
                yield f"key {program} {path}"


def headers(checkout):
    """Each public header, and the types, functions and fields outside its private parts."""
    for header in [*checkout.glob("model/*/*.h"), *checkout.glob("helper/*.h")]:
        if "internal" in header.parts[-2:]:
            continue
        yield f"header {header.name}"
        text = re.sub(r"//.*|/\*(?s:.*?)\*/|^#.*", "", header.read_text(), flags=re.MULTILINE)
        text = re.sub(r"^  private:.*?^};|^namespace internal.*?^}", "", text, flags=re.M | re.S)
        text = re.sub(r"^ +friend .*|^class \w+;", "", text, flags=re.MULTILINE)
        for name in re.findall(r"[\w>&*] +(\w+)(?:\(|\{|;| =| :|\n *\{)", text):
            yield f"name {name}"


def python_names(checkout):
    for name in irsfd.__all__:
        yield f"python irsfd.{name}"
    for module in MODULES:
        [path] = {path.resolve() for path in checkout.glob(f"*/irsfd/{module}.py")}
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name[0] != "_":
                yield f"python irsfd.{module}.{node.name}"


def describe(checkout, bin_dir):
    return {
        *programs(bin_dir),
        *attributes(bin_dir),
        *json_keys(bin_dir),
        *headers(checkout),
        *python_names(checkout),
        *python_signatures.describe(),
    }


if __name__ == "__main__":
    print("\n".join(sorted(describe(Path(sys.argv[1]), Path(sys.argv[2])))))
