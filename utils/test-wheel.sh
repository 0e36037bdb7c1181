#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/test-wheel.sh
# Installs the last commit with pip into two fresh environments, from a wheel and from its git URL.
# In each, the README's Python lines must print what irs-fd-solve finds for the same channel.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

install_packages git python3-dev python3-venv
build irs-fd-solve
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1 CCACHE_BASEDIR=$scratch TMPDIR=$scratch

# shellcheck disable=SC2016 # these are Markdown's backquotes
sed -n '/^```python$/,/^```$/{/^```/!p}' "$root/README.md" >readme.py
cat >>readme.py <<'END'
import json, pathlib, subprocess, sys
from irsfd.files import write_frames
write_frames(pathlib.Path("in.csv"), [channel])
subprocess.run([sys.argv[1], "--channels=in.csv", "--json=out.json"], check=True)
expected = json.load(open("out.json"))["meanWsr"]
assert abs(result.wsr - expected) < 1e-6 * expected, (result.wsr, expected)
assert "site-packages" in irsfd.__file__
assert pathlib.Path(irsfd.__file__).with_name("_core.pyi").exists()
END

# use_package NAME REQUIREMENT
use_package() {
    echo "== installing from the $1"
    "$1/bin/pip" install -q --no-compile "$2"
    "$1/bin/python" readme.py "$build_dir/bin/irs-fd-solve"
    "$1/bin/irsfd" export in.csv --output in.mat
    "$1/bin/irsfd" import in.mat --output again.csv
    cmp <(sort in.csv) <(sort again.csv)
}

python3 -m venv wheel
python3 -m venv url
git clone -q "file://$root" clone
wheel/bin/pip wheel -q --no-deps ./clone
rm -rf clone
use_package wheel irsfd-*.whl
use_package url "git+file://$root"
