#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/figures.sh [--quick] [--figure NAME]... [--out FOLDER]
# Redraws the figures of Qiu et al., arXiv:2306.14102, each as a CSV and a PNG. See --help.
# With IRS_FD_BIN_DIR set, nothing is built.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

if [[ -z ${IRS_FD_BIN_DIR:-} && " $* " != *" --help "* && " $* " != *" -h "* ]]; then
    build irs-fd-link irs-fd-cell
    export IRS_FD_BIN_DIR=$build_dir/bin
fi
exec "$root/utils/python.sh" -m irsfd.studies.figures "$@"
