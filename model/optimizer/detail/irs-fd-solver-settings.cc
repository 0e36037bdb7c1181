// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-solver-settings.h"

#include "ns3/irs-fd-solver.h"

#include <cmath>

namespace ns3::irsfd::internal
{

namespace
{

std::map<std::string, SolverSetting>
ListSolverSettings()
{
    using namespace std::string_literals;
    constexpr double DB_LIMIT = 200; // Products of such ratios stay far from overflow
    constexpr double TINY = 1e-300;
    constexpr double VAST = 1e300;
    const std::optional<double> off;
    const SolverOptions options;
    const Problem problem;
    // The defaults are whole numbers of dB. Adding 0 turns -0 into 0.
    const auto wholeDb = [](double ratio) { return std::round(ToDb(ratio)) + 0.0; };
    const auto wholeDbm = [&](double powerW) { return wholeDb(1000 * powerW); };
    return {
        {"solver", {"fast sca element-wise"s}},
        {"irs", {"optimized si-only si-only-relaxed dl-only ul-only random none measured"s}},
        {"bsPowerDbm", {wholeDbm(problem.maxBsPowerW), {-DB_LIMIT, DB_LIMIT}}},
        {"uePowerDbm", {wholeDbm(UlUser().maxPowerW), {-DB_LIMIT, DB_LIMIT}}},
        {"noiseDbm", {wholeDbm(problem.bsNoiseW), {-DB_LIMIT, DB_LIMIT}}},
        {"snrGapDb", {wholeDb(problem.snrGap), {0, DB_LIMIT}}},
        {"fullPower", {problem.fullPower}},
        {"effort", {options.effort, {0.1, 100}}},
        {"vectorPath", {"auto portable avx2 avx512"s}},
        {"tolerance", {options.tolerance, {TINY, VAST}}},
        {"maxIterations", {options.maxIterations, {1, UINT32_MAX}}},
        {"penalty", {options.penalty, {0, VAST}}},
        {"exactElementUpdate", {options.exactElementUpdate}},
        {"phaseBits", {problem.elements.phaseBits, {0, 8}}},
        {"reflectionLossDb",
         {wholeDb(std::pow(problem.elements.peakAmplitude, -2)), {0, DB_LIMIT}}},
        {"amplitudeFloor", {problem.elements.amplitudeFloor, {TINY, 1}}},
        {"txEvmDb", {off, {-DB_LIMIT, 0}}},
        {"rxDynamicRangeDb", {off, {0, DB_LIMIT}}},
        {"analogCancellationDb", {wholeDb(1 / problem.transceiver.analogResidual), {0, DB_LIMIT}}},
        {"digitalCancellationDb",
         {wholeDb(1 / problem.transceiver.digitalResidual), {0, DB_LIMIT}}},
    };
}

} // namespace

const std::map<std::string, SolverSetting>&
GetSolverSettings()
{
    static const std::map<std::string, SolverSetting> settings = ListSolverSettings();
    return settings;
}

} // namespace ns3::irsfd::internal
