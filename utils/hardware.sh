#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/hardware.sh [--plot NAME]... [--seeds N] [--out FOLDER]
# Measures how much of full duplex's gain survives real hardware, as tables and plots. See --help.
# With IRS_FD_BIN_DIR set, nothing is built.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

if [[ -z ${IRS_FD_BIN_DIR:-} && " $* " != *" --help "* && " $* " != *" -h "* ]]; then
    build irs-fd-cell
    export IRS_FD_BIN_DIR=$build_dir/bin
fi
exec "$root/utils/python.sh" -m irsfd.studies.hardware "$@"
