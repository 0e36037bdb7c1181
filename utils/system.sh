#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/system.sh [--only=PART] [--out=FOLDER] [--seeds=N] [PROGRAM FLAGS]
# Runs the system-level studies and the scaling benchmark, and writes plots and tables. See --help.
# With IRS_FD_BIN_DIR set, nothing is built.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

if [[ -z ${IRS_FD_BIN_DIR:-} && ${1:-} != --help ]]; then
    build irs-fd-cell irs-fd-multi-cell irs-fd-mixed-traffic irs-fd-map irs-fd-network-dump \
        irs-fd-calibrate irs-fd-lte-peer
    export IRS_FD_BIN_DIR=$build_dir/bin
fi
exec "$root/utils/python.sh" -m irsfd.studies.system "$@"
