#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: utils/fingerprint.sh [BIN_DIR]
# Prints hashes of the Frame traces and the JSON of short runs that cover each feature, for this
# checkout's programs or for those in BIN_DIR. Equal lines mean equal results, bit for bit. Linux only.

source "$(dirname -- "$(realpath -- "$0")")/setup.sh"

if (($#)); then
    [[ -x $1/irs-fd-cell ]] || fail "$1 has no irs-fd-cell; utils/build.sh prints such a folder"
else
    build irs-fd-cell irs-fd-multi-cell
fi
bin_dir=${1:-$build_dir/bin}
build irs-fd-fingerprint
json=$(mktemp)
trap 'rm -f "$json"' EXIT

# run NAME PROGRAM FLAGS...
run() {
    local frames results
    frames=$(LD_PRELOAD=$build_dir/lib/libirs-fd-fingerprint.so "$bin_dir/irs-fd-$2" "${@:3}" \
        --json="$json" | grep '^fingerprint')
    results=$(grep -vE '"(cpuSeconds|peakMemoryMb)"' "$json" | cksum)
    printf '%-22s %s, JSON %s\n' "$1" "$frames" "${results%% *}"
}

siso=(cell --txAntennas=1 --rxAntennas=1 --dlUsers=1 --ulUsers=1 --elements=100 --duration=0.05)
impaired=(--phaseBits=3 --phaseErrorDeg=1 --phaseOffsetDeg=5 --reflectionLossDb=1 --elementQ=10
    --userCsiErrorDb=-20 --siCsiErrorDb=-40 --pilotSymbols=0.5 --txEvmDb=-40 --rxDynamicRangeDb=70
    --subBands=4 --link=nr --speed=1)
grid=(multi-cell --cells=3 --txAntennas=2 --rxAntennas=2 --dlUsers=2 --ulUsers=2 --elements=20)
walking=("${grid[@]}" --speed=1 --duration=0.04)
nr=("${walking[@]}" --frequencyHz=4e9 --bandwidthHz=20e6 --numerology=1 --link=nr --subBands=5)
learned=(--csi=learned --userCsiErrorDb=-20)

run 1x1 "${siso[@]}"
run 8x8 cell --duration=0.05
run impaired "${siso[@]}" "${impaired[@]}"
run impaired-learned "${siso[@]}" "${impaired[@]}" --csi=learned --reconfigurationFrames=3
run half-duplex-learned "${siso[@]}" "${learned[@]}" --duplex=half
run power-readings "${siso[@]}" --irs=measured --phaseBits=1
run tdd "${nr[@]}" --duplex=tdd --reconfigurationFrames=5
run tdd-joint "${nr[@]}" --duplex=tdd --reconfigurationFrames=5 --coordination=joint
run sbfd "${nr[@]}" --duplex=sbfd --ofdma=true
run sbfd-joint "${nr[@]}" --duplex=sbfd --ofdma=true --coordination=joint
run joint "${walking[@]}" --coordination=joint --userCsiErrorDb=-20
run joint-delayed "${walking[@]}" --coordination=joint --backhaulDelay=0.003
run joint-learned "${walking[@]}" "${learned[@]}" --coordination=joint --phaseBits=2 --phaseOffsetDeg=4
run cells-learned "${walking[@]}" "${learned[@]}"
run handover "${grid[@]}" --handover=true --traffic=tcp --speed=200 --duration=0.5 --bandwidthHz=2e6
run uma "${walking[@]}" --scenario=uma
run threads "${walking[@]}" --threads=2
