// SPDX-License-Identifier: GPL-2.0-only

// Three kinds of traffic share the paper's cell: calls, which are small packets both ways that must
// not wait; files, which come in bursts; and bulk TCP, which takes all that it is given.
//
//     irs-fd-mixed-traffic --loadMbps=40 --scheduler=max-weight

#include "common/irs-fd-output.h"
#include "common/irs-fd-scenario.h"

#include "ns3/irs-fd-error.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

// A call is 64 kbit/s each way, as G.711 speech is.
constexpr uint32_t CALL_PAYLOAD_BYTES = 160;
constexpr uint32_t CALL_PERIOD_MS = 20;

constexpr double MAX_LOAD_MBPS = 1e4;
constexpr uint32_t MIN_FILE_BYTES = 100;

const std::vector<std::string> KINDS{"call", "files", "bulk"};

struct Scenario
{
    Settings settings;
    std::vector<std::string> dlMix{"call", "files", "files", "files", "call", "bulk"};
    std::vector<std::string> ulMix{"call", "call", "bulk"};
    double loadMbps{20};
    uint32_t fileBytes{50000};

    Scenario()
    {
        settings.Set("--dlUsers=12 --ulUsers=6 --speed=1 --bandwidthHz=5e6 --duration=2");
    }

    void AddFlags(Flags& flags)
    {
        flags.Add("dlMix", "Dealt in turn to the downlink users: call, files or bulk", &dlMix);
        flags.Add("ulMix", "Dealt in turn to the uplink users: call, files or bulk", &ulMix);
        flags.Add("loadMbps", "The mean rate of all the files together", &loadMbps);
        flags.Add("fileBytes", "The size of a file", &fileBytes);
        settings.AddFlags(
            flags,
            {Settings::CELL, Settings::DISCS, Settings::SOLVER, Settings::RADIO, Settings::TIMING});
    }

    /// @return the kind of each user's traffic, DL users first
    std::vector<std::string> DealKinds() const
    {
        std::vector<std::string> kinds;
        const auto deal = [&](const char* flag, std::vector<std::string> mix, uint32_t n) {
            Require(!mix.empty(), flag, " is empty; list call, files or bulk");
            for (std::string& kind : mix)
            {
                boost::to_lower(kind);
                const bool known = std::find(KINDS.begin(), KINDS.end(), kind) != KINDS.end();
                Require(known, flag, " lists '", kind, "'; use call, files or bulk");
            }
            for (uint32_t user = 0; user < n; ++user)
            {
                kinds.push_back(mix[user % mix.size()]);
            }
        };
        deal("--dlMix", dlMix, settings.Get<uint32_t>("dlUsers"));
        deal("--ulMix", ulMix, settings.Get<uint32_t>("ulUsers"));
        return kinds;
    }
};

struct Flow
{
    uint32_t user;
    std::string kind;
    Direction direction;
    const IrsFdMeter* meter;
};

std::vector<Flow>
AddFlows(const Scenario& scenario, const NetDeviceContainer& devices, IrsFdTrafficHelper& traffic)
{
    Require(scenario.loadMbps >= 0 && scenario.loadMbps <= MAX_LOAD_MBPS,
            "--loadMbps must be from 0 to ",
            MAX_LOAD_MBPS);
    Require(scenario.fileBytes >= MIN_FILE_BYTES, "--fileBytes must be at least ", MIN_FILE_BYTES);
    const std::vector<std::string> kinds = scenario.DealKinds();
    const auto fileUsers = static_cast<double>(std::count(kinds.begin(), kinds.end(), "files"));

    std::vector<Flow> flows;
    for (uint32_t user = 0; user < kinds.size(); ++user)
    {
        const std::string& kind = kinds[user];
        const auto add = [&](Direction direction) {
            const bool down = direction == Direction::DOWNLINK;
            const Ptr<NetDevice> from = devices.Get(down ? 0 : user + 1);
            const Ptr<NetDevice> to = devices.Get(down ? user + 1 : 0);
            const IrsFdMeter* meter = nullptr;
            if (kind == "call")
            {
                const Time period = MilliSeconds(CALL_PERIOD_MS);
                meter = &traffic.AddPeriodicUdp(from, to, period, CALL_PAYLOAD_BYTES);
            }
            else if (kind == "files")
            {
                const double shareMbps = scenario.loadMbps / fileUsers;
                meter = &traffic.AddFiles(from, to, shareMbps, scenario.fileBytes);
            }
            else
            {
                meter = &traffic.AddBulkTcp(from, to);
            }
            flows.push_back({user, kind, direction, meter});
        };
        const bool isDlUser = user < scenario.settings.Get<uint32_t>("dlUsers");
        if (isDlUser || kind == "call")
        {
            add(Direction::DOWNLINK);
        }
        if (!isDlUser || kind == "call")
        {
            add(Direction::UPLINK);
        }
    }
    return flows;
}

/// Bulk TCP offers without limit.
double
GetOfferedMbps(const std::string& kind, const IrsFdMeter& meter)
{
    return kind == "bulk" ? NAN : meter.GetOfferedMbps();
}

Json
Describe(const std::string& kind, const IrsFdMeter& meter)
{
    return Json::Object()
        .Set("offeredMbps", GetOfferedMbps(kind, meter))
        .Set("goodputMbps", meter.GetGoodputMbps())
        .Set("delayMs", meter.GetMeanDelayMs())
        .Set("delay95Ms", meter.GetDelayQuantileMs(0.95))
        .Set("delay99Ms", meter.GetDelayQuantileMs(0.99));
}

void
Report(const std::vector<Flow>& flows,
       const IrsFdTrafficHelper& traffic,
       JsonFile& json,
       std::ostream& out)
{
    Table table{{{"Traffic", "Offered Mbit/s", "Goodput Mbit/s", "Mean ms", "95% ms", "99% ms"}}};
    for (const std::string& kind : KINDS)
    {
        IrsFdMeter sum = traffic.MakeMeter();
        for (const Flow& flow : flows)
        {
            if (flow.kind == kind)
            {
                sum += *flow.meter;
            }
        }
        json.Set(kind, Describe(kind, sum));
        table.rows.push_back({kind,
                              Fixed(GetOfferedMbps(kind, sum), 2),
                              Fixed(sum.GetGoodputMbps(), 2),
                              Fixed(sum.GetMeanDelayMs(), 1),
                              Fixed(sum.GetDelayQuantileMs(0.95), 1),
                              Fixed(sum.GetDelayQuantileMs(0.99), 1)});
    }
    json.Set("droppedPackets", traffic.GetNDrops());
    json.BeginList("flows");
    for (const Flow& flow : flows)
    {
        json.Append(Describe(flow.kind, *flow.meter)
                        .Set("user", flow.user)
                        .Set("kind", flow.kind)
                        .Set("direction", GetName(flow.direction)));
    }
    json.Commit();
    out << table << "\nDelays are of a call's packets, and of whole files. Packets dropped: "
        << traffic.GetNDrops() << ".\n";
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Scenario scenario;
        std::string jsonPath;
        Flags flags(__FILE__, "Simulate calls, bursts of files and bulk TCP in one cell.");
        scenario.AddFlags(flags);
        flags.Add("json", "A file to write the results to", &jsonPath);
        flags.Parse(argc, argv);
        JsonFile json(jsonPath);

        const Network network = BuildCell(scenario.settings);
        Measurement run(scenario.settings, network);
        const std::vector<Flow> flows =
            AddFlows(scenario, {network.baseStations, network.terminals}, run.traffic);
        run.Run();
        std::ostream& out = GetReportStream({jsonPath});
        Report(flows, run.traffic, json, out);
        if (const auto narrowNull = run.cells.front().FindNarrowNull())
        {
            out << Describe(*narrowNull) << '\n';
        }
        Simulator::Destroy();
    });
}
