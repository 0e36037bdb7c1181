#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/benchmark.sh [--parts PART...] [--channels FOLDER --reference CSV] [--plot FILE]
# Builds what it needs, and times the optimizer beside its peers. See --help.
# With IRS_FD_BIN_DIR set, nothing is built.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

if [[ -z ${IRS_FD_BIN_DIR:-} && ${1:-} != --help && ${1:-} != -h ]]; then
    configure_python
    build irs-fd-link irs-fd-solve irs-fd-solver-benchmark irs-fd-python
    export IRS_FD_BIN_DIR=$build_dir/bin
elif [[ -n ${IRS_FD_BIN_DIR:-} ]]; then
    # The peers read their channels with that build's irs-fd-python.
    export PYTHONPATH=$IRS_FD_BIN_DIR/../python${PYTHONPATH:+:$PYTHONPATH}
fi
# The peers get one core, as the library does.
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 RAYON_NUM_THREADS=1
exec "$root/utils/python.sh" --with=test -m irsfd.studies.benchmark "$@"
