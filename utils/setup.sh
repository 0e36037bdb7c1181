# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Shared by the scripts in this folder, which source it. Progress goes to standard error.
#
#   IRS_FD_BUILD_DIR      the CMake build folder (default: one per checkout, in the cache)
#   IRS_FD_CMAKE_OPTIONS  further options for CMake, separated by spaces
#   IRS_FD_VENV           a Python environment to use as it is, in place of the cached one

set -euo pipefail

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd -P)
cache=${XDG_CACHE_HOME:-${HOME:-$(getent passwd "$(id -u)" | cut -d: -f6)}/.cache}/irs-fd
build_dir=$(realpath -m -- "${IRS_FD_BUILD_DIR:-$cache/build-$(cksum <<<"$root" | cut -d' ' -f1)}")
venv=${IRS_FD_VENV:-$cache/venv}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}

toolchain_packages=(g++ cmake ninja-build ccache libeigen3-dev libboost-dev)
# The CMake files of Debian's ns-3 name files from the last five, but do not depend on them.
ns3_packages=(libns3-dev ns3 libgsl-dev libsqlite3-dev libxml2-dev libpython3-dev)

fail() {
    echo "irs-fd: $*" >&2
    exit 1
}

# locked FILE COMMAND...: run the command while no other process holds this lock.
locked() {
    mkdir -p -- "$(dirname -- "$1")" || fail "cannot create the folder of $1"
    (
        flock 9
        "${@:2}" 9>&-
    ) 9>"$1"
}

# missing_packages PACKAGE...: print those that are not installed.
missing_packages() {
    local installed package
    installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        [[ $'\n'$installed == *$'\n'"$package installed"* ]] || echo "$package"
    done
}

# install_packages PACKAGE...: install the missing ones. Without apt, that is left to the user.
install_packages() {
    command -v apt-get >/dev/null || return 0
    [[ -z $(missing_packages "$@") ]] || locked "$cache/apt.lock" install_missing "$@" >&2 </dev/null
}

install_missing() {
    local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    local advice="as root, run: apt-get update && apt-get install ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "packages are missing and there is no sudo; $advice"
        apt=(sudo "${apt[@]}")
    fi
    echo "irs-fd: installing ${missing[*]}"
    # One unreachable source fails the update, though the others may have all that is needed.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null ||
        fail "could not install the missing packages; $advice"
}

# Share compiled objects between build folders and checkouts.
use_ccache() {
    command -v ccache >/dev/null || return 0
    export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_DIR=${CCACHE_DIR:-$cache/ccache}
    export CCACHE_BASEDIR=$root CCACHE_NOHASHDIR=1
}

# configure: install what the build needs and generate $build_dir.
configure() {
    install_packages "${toolchain_packages[@]}"
    [[ -n ${ns3_DIR:-} ]] || install_packages "${ns3_packages[@]}"
    use_ccache
    locked "$build_dir/irs-fd.lock" generate >&2 </dev/null
}

generate() {
    local options stamp=$build_dir/irs-fd.stamp wanted="$root ${IRS_FD_CMAKE_OPTIONS:-}"
    [[ ! -f $stamp || $(<"$stamp") != "$wanted" ]] || return 0
    read -ra options <<<"${IRS_FD_CMAKE_OPTIONS:-}"
    echo "irs-fd: building in $build_dir; the first time takes about three minutes on two cores"
    cmake -S "$root" -B "$build_dir" -G Ninja "${options[@]}" >/dev/null ||
        fail "CMake could not configure $build_dir"
    echo "$wanted" >"$stamp"
}

# build TARGET...: bring the targets up to date. Programs end up in $build_dir/bin.
build() {
    configure
    locked "$build_dir/irs-fd.lock" compile "$@" >&2 </dev/null
}

# The first build's units take about the same time, so their count gives the wait that is left.
compile() {
    local line start=$SECONDS
    cmake --build "$build_dir" --parallel "$jobs" --target "$@" | while IFS= read -r line; do
        if [[ $line =~ ^\[([0-9]+)/([0-9]+)\]\ Building.*/([^/]*)\.cc\.o$ ]]; then
            report_progress "${BASH_REMATCH[@]:1}" $((SECONDS - start))
        elif [[ $line != \[[0-9]*\]* && $line != 'ninja: no work to do'* ]]; then
            echo "$line"
        fi
    done || fail "the build failed"
}

# report_progress DONE STEPS UNIT SECONDS: the last steps are links, which take no time.
report_progress() {
    local left=$(($2 - $1 - 2)) wait=
    ((left < 1 || $4 < 5)) || wait=", about $(($4 * left / ($1 > jobs ? $1 : jobs) + 1)) s to go"
    echo "irs-fd: [$1/$2] compiled $3$wait"
}

# require_programs NAME...: stop unless each is a program in examples/ or utils/tools/.
require_programs() {
    local name
    for name in "$@"; do
        [[ $name != */* && (-f $root/examples/$name.cc || -f $root/utils/tools/$name.cc) ]] ||
            fail "unknown program '$name'; choose from:" \
                "$(basename -s .cc -a "$root"/{examples,utils/tools}/*.cc | xargs)"
    done
}

# use_python [GROUP...]: put first on PATH an environment that has utils/requirements.txt and each
# utils/requirements-GROUP.txt. With --only first, it leaves out requirements.txt.
use_python() {
    local group files=("$root/utils/requirements.txt")
    if [[ ${1:-} == --only ]]; then
        files=()
        shift
    fi
    for group in "$@"; do
        files+=("$root/utils/requirements-$group.txt")
        [[ -f ${files[-1]} ]] || fail "there is no ${files[-1]}"
    done
    if [[ -z ${IRS_FD_VENV:-} ]]; then
        install_packages python3 python3-venv
        locked "$venv.lock" update_venv "${files[@]}" >&2 </dev/null
    fi
    [[ -x $venv/bin/python ]] || fail "$venv is not a Python environment"
    export PATH=$venv/bin:$PATH PYTHONPATH=$root/python:$build_dir/python${PYTHONPATH:+:$PYTHONPATH}
}

# configure_python: add the target irs-fd-python, the compiled part of irsfd, to $build_dir.
configure_python() {
    install_packages python3-dev
    use_python test
    configure
    grep -qxF "Python_EXECUTABLE:FILEPATH=$venv/bin/python" "$build_dir/CMakeCache.txt" ||
        locked "$build_dir/irs-fd.lock" cmake "$build_dir" -DIRS_FD_PYTHON=ON \
            "-DPython_EXECUTABLE:FILEPATH=$venv/bin/python" >/dev/null
}

update_venv() {
    local file
    if [[ ! -f $venv/created || ! -x $venv/bin/python ]]; then
        python3 -m venv --clear "$venv"
        touch "$venv/created"
    fi
    for file in "$@"; do
        if ! cmp -s "$file" "$venv/${file##*/}"; then
            echo "irs-fd: installing the Python packages of utils/${file##*/}"
            "$venv/bin/python" -m pip install -q --disable-pip-version-check -r "$file"
            cat "$file" >"$venv/${file##*/}"
        fi
    done
}
