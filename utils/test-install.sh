#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/test-install.sh
# Clones the last commit by its git URL and installs it twice, with cmake --install and from a .deb
# unpacked in a temporary folder. With the clone gone, each copy must run the main job, and an
# outside project must link to it. The released scripts must still build and run.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

install_packages "${toolchain_packages[@]}" "${ns3_packages[@]}" git dpkg-dev file
use_ccache
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

build_and_package() {
    local options
    read -ra options <<<"${IRS_FD_CMAKE_OPTIONS:-}"
    git clone -q "file://$root" clone
    export CCACHE_BASEDIR=$scratch/clone
    cmake -S clone -B clone/build -G Ninja -DIRS_FD_TESTS=OFF "${options[@]}" >/dev/null
    cmake --build clone/build --parallel "$jobs" | sed '/^\[[0-9]*\/[0-9]*\]/d'
    cmake --install clone/build --prefix prefix >/dev/null
    (cd clone/build && cpack >/dev/null && mv irs-fd_*.deb "$scratch/irs-fd.deb")
    cp -r clone/test/outside-project project
    cp -r clone/test/release/scripts released
    cp clone/examples/irs-fd-simple.cc project/my-cell.cc
    cp clone/examples/irs-fd-optimize.cc project/optimizer/my-solve.cc
    rm -rf clone
}

# use_project FOLDER PREFIX PROGRAM...: build a project against an installation, and run it.
use_project() {
    local program
    rm -rf "$1/build"
    cmake -S "$1" -B "$1/build" -G Ninja -DCMAKE_PREFIX_PATH="$scratch/$2" >/dev/null
    grep -qF "irs-fd_DIR:PATH=$scratch/$2/" "$1/build/CMakeCache.txt" ||
        fail "the project $1 found another irs-fd"
    cmake --build "$1/build" --parallel "$jobs"
    for program in "${@:3}"; do
        "$1/build/$program"
    done
}

use_installation() {
    echo "== using $1"
    "$1/bin/irs-fd-compare" --runs=1
    use_project project "$1" my-cell
}

echo "== building a clone"
build_and_package
use_installation prefix
use_project project/optimizer prefix my-solve
use_project project/limits prefix coarse-time
! project/limits/build/wide-vectors 2>refusal.txt || fail "other vector flags were not refused"
grep -e -march refusal.txt
mapfile -t released < <(basename -s .cc -a released/*.cc)
use_project released prefix "${released[@]}"

dpkg-deb --field irs-fd.deb Depends | grep libns3 || fail "the .deb does not depend on ns-3"
apt-get install --simulate --no-install-recommends ./irs-fd.deb >/dev/null
dpkg-deb --extract irs-fd.deb deb
use_installation deb/usr
