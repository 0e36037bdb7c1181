#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/python.sh [--with=GROUP] [PYTHON ARGUMENTS]
# Runs Python with the irsfd package, utils/requirements.txt and utils/requirements-GROUP.txt.
# It builds the package's compiled part first, unless it runs a module other than irsfd with -m.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

groups=()
while [[ ${1:-} == --with=* ]]; do
    groups+=("${1#--with=}")
    shift
done
if [[ ${1:-} != -m || ${2:-} == irsfd ]]; then
    configure_python
    build irs-fd-python
fi
use_python "${groups[@]}"
exec python "$@"
