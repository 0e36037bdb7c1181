// SPDX-License-Identifier: GPL-2.0-only

// How much of full duplex's gain survives real hardware? Each of the paper's ideal assumptions is
// dropped in turn, and then all of them, on the same channel draws. utils/hardware.sh runs the same
// cases with confidence intervals and plots, and the manual says where the values come from.
//
//     irs-fd-impairments --cell=8x8 --runs=1

#include "common/irs-fd-output.h"
#include "common/irs-fd-progress.h"
#include "common/irs-fd-scenario.h"

#include "ns3/irs-fd-error.h"

#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

/// A named change to the ideal cell, as flags of irs-fd-cell.
struct Case
{
    std::string name;
    std::string flags;
};

std::vector<Case>
GetCases()
{
    std::vector<Case> cases{{"ideal", ""},
                            {"2-bit phases", "--phaseBits=2"},
                            {"lossy elements", "--reflectionLossDb=1 --amplitudeFloor=0.2"},
                            {"cosine pattern", "--elementPattern=cosine"},
                            {"phase errors", "--phaseErrorDeg=2"},
                            {"slow surface", "--reconfigurationFrames=10"},
                            {"user CSI error", "--userCsiErrorDb=-20"},
                            {"SI CSI error", "--siCsiErrorDb=-40"},
                            {"CSI delay", "--csiDelay=0.002"},
                            {"overhead", "--controlOverhead=0.14 --pilotSymbols=1"},
                            {"transceiver limits", "--txEvmDb=-29 --rxDynamicRangeDb=60"},
                            {"true delays", "--subBands=16"},
                            {"NR link", "--link=nr"}};
    std::string all;
    for (const Case& impairment : cases)
    {
        all += impairment.flags + ' ';
    }
    cases.push_back({"all", all});
    cases.push_back(
        {"all, with cancellers", all + "--analogCancellationDb=45 --digitalCancellationDb=28"});
    return cases;
}

/// Both directions' goodput, as a mean over drops of the users.
double
MeasureMbps(Settings settings, const std::string& flags, uint32_t runs)
{
    double sumMbps = 0;
    RunDrops(settings.Set(flags), runs, [&sumMbps](const Measurement& run) {
        sumMbps += run.Sum(Direction::DOWNLINK).GetGoodputMbps() +
                   run.Sum(Direction::UPLINK).GetGoodputMbps();
    });
    return sumMbps / runs;
}

void
Compare(const Settings& ideal, uint32_t runs, std::ostream& out, JsonFile& json)
{
    Table table{{{"Case", "FD", "HD", "FD, no IRS", "FD over HD", "FD over no IRS"}}};
    Json rows = Json::List();
    progress::Plan(3 * GetCases().size() * runs);
    for (const Case& tried : GetCases())
    {
        const double fullMbps = MeasureMbps(ideal, tried.flags, runs);
        const double halfMbps = MeasureMbps(ideal, tried.flags + " --duplex=half", runs);
        const double bareMbps = MeasureMbps(ideal, tried.flags + " --irs=none", runs);

        table.rows.push_back({tried.name,
                              Fixed(fullMbps, 1),
                              Fixed(halfMbps, 1),
                              Fixed(bareMbps, 1),
                              Fixed(fullMbps / halfMbps, 2),
                              Fixed(fullMbps / bareMbps, 2)});
        rows.Append(Json::Object()
                        .Set("case", tried.name)
                        .Set("fullDuplexMbps", fullMbps)
                        .Set("halfDuplexMbps", halfMbps)
                        .Set("noIrsMbps", bareMbps));
    }

    json.Set("rows", rows).Commit();
    out << "Goodput of saturating UDP in Mbit/s, in full (FD) and half duplex (HD). Drops: " << runs
        << ".\n\n"
        << table;
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Settings scenario;
        scenario.Set("--duration=0.2");
        std::string cell = "1x1";
        uint32_t runs = 2;
        std::string jsonPath;
        Flags flags(__FILE__, "Show how much of full duplex's gain survives each impairment.");
        flags.Add("cell", "The base station's antennas", &cell, {"1x1", "8x8"});
        scenario.AddFlags(flags, {Settings::TIMING});
        flags.Add("runs", "Drops of users per case", &runs);
        flags.Add("json", "A file to write the results to", &jsonPath);
        flags.Parse(argc, argv);
        Require(runs >= 1 && runs <= MAX_DROPS,
                "--runs=",
                runs,
                ": use a value from 1 to ",
                MAX_DROPS);
        JsonFile json(jsonPath);

        // The users walk, on opposite sides of the base station, so they hardly hear each other.
        scenario.Set("--speed=1").Set(cell == "1x1" ? SISO_APART : "--ulX=-15");
        Compare(scenario, runs, GetReportStream({jsonPath}), json);
    });
}
