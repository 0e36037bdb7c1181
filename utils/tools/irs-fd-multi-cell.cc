// SPDX-License-Identifier: GPL-2.0-only

// Seven of the paper's cells on one carrier, with 20 users each. Every cell optimizes its own
// frames, and hears all that the others send. Compare full with half duplex, or mix them:
//
//     irs-fd-multi-cell --duplex=half
//     irs-fd-multi-cell --coordination=joint --wrapAround=true --handover=true --speed=10
//     irs-fd-multi-cell --halfDuplexCells=1,3,5 --dlLoadMbps=5 --ulLoadMbps=2 --json=result.json

#include "common/irs-fd-grid-scenario.h"
#include "common/irs-fd-output.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

#include <ctime>
#include <fstream>
#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

/// The flows of some users, summed by direction.
struct Totals
{
    IrsFdMeter dl;
    IrsFdMeter ul;

    void Add(Direction direction, const IrsFdMeter& meter)
    {
        (direction == Direction::DOWNLINK ? dl : ul) += meter;
    }

    std::vector<std::string> ToRow(const std::string& label) const
    {
        return {label,
                Fixed(dl.GetGoodputMbps(), 1),
                Fixed(ul.GetGoodputMbps(), 1),
                Fixed(dl.GetMeanDelayMs(), 1),
                Fixed(ul.GetMeanDelayMs(), 1)};
    }

    /// @param json a Json object or a JsonFile
    template <typename Object>
    void WriteTo(Object& json) const
    {
        json.Set("dlGoodputMbps", dl.GetGoodputMbps())
            .Set("ulGoodputMbps", ul.GetGoodputMbps())
            .Set("dlDelayMs", dl.GetMeanDelayMs())
            .Set("ulDelayMs", ul.GetMeanDelayMs());
    }
};

Json
Describe(const IrsFdTerminalNetDevice& terminal, Direction direction, const IrsFdMeter& meter)
{
    const Vector position = terminal.GetNode()->GetObject<MobilityModel>()->GetPosition();
    return Json::Object()
        .Set("cell", terminal.GetBaseStation()->GetCellId())
        .Set("direction", GetName(direction))
        .Set("x", position.x)
        .Set("y", position.y)
        .Set("goodputMbps", meter.GetGoodputMbps())
        .Set("uptMbps", meter.GetPerceivedMbps())
        .Set("delayMs", meter.GetMeanDelayMs())
        .Set("delay95Ms", meter.GetDelayQuantileMs(0.95));
}

Json
Describe(const Totals& totals, const IrsFdStatistics& statistics)
{
    Json cell = Json::Object();
    totals.WriteTo(cell);
    const auto narrowNull = statistics.FindNarrowNull();
    return cell.Set("fullDuplexShare", statistics.GetFullDuplexShare())
        .Set("firstTryBler", statistics.GetFirstTryBler())
        .Set("earlyBler", statistics.GetEarlyBler())
        .Set("backhaulBitsPerFrame", statistics.GetBackhaulBitsPerFrame())
        .Set("dlSinrErrorDb", statistics.GetSinrErrorDb(Direction::DOWNLINK))
        .Set("ulSinrErrorDb", statistics.GetSinrErrorDb(Direction::UPLINK))
        .Set("overheadShare", statistics.GetOverheadShare())
        .Set("residualSiDb", statistics.GetResidualSiDb())
        .Set("widebandSiDb", narrowNull ? Json(narrowNull->widebandDb) : Json());
}

/// As Linux reports it. getrusage() would count the memory of the process that started this one.
std::optional<double>
GetPeakMemoryMb()
{
    std::ifstream status("/proc/self/status");
    double kibibytes = 0;
    for (std::string word; status >> word;)
    {
        if (word == "VmHWM:" && status >> kibibytes)
        {
            return kibibytes * 1024 / 1e6;
        }
    }
    return std::nullopt;
}

void
Simulate(const Grid& grid, const Settings& settings, JsonFile& json, std::ostream& out)
{
    // Lay the cells out, drop the users, and attach each to its strongest cell.
    const Network built = grid.Build(settings);

    // Give each user one flow, to or from its base station, and watch each cell's frames.
    Measurement run(settings, built);
    run.AddFlows(settings, built);
    run.Run();

    // Sum the users up by cell, and over the network.
    const IrsFdTrafficHelper& traffic = run.traffic;
    const std::deque<IrsFdStatistics>& statistics = run.cells;
    Totals network{traffic.MakeMeter(), traffic.MakeMeter()};
    std::vector<Totals> cells(statistics.size(), network);
    double logSum = 0;
    json.BeginList("users");
    for (uint32_t n = 0; n < run.flows.size(); ++n)
    {
        const auto& [direction, meter] = run.flows[n];
        const auto terminal = DynamicCast<IrsFdTerminalNetDevice>(built.terminals.Get(n));
        network.Add(direction, *meter);
        logSum += std::log(meter->GetGoodputMbps());
        cells[terminal->GetBaseStation()->GetCellId()].Add(direction, *meter);
        json.Append(Describe(*terminal, direction, *meter));
    }
    Table table{{{"Cell", "DL Mbit/s", "UL Mbit/s", "DL ms", "UL ms", "Both ways %", "BLER %"}}};
    double backhaulBits = 0;
    json.BeginList("cells");
    for (size_t cell = 0; cell < cells.size(); ++cell)
    {
        json.Append(Describe(cells[cell], statistics[cell]));
        backhaulBits +=
            statistics[cell].GetNFrames() > 0 ? statistics[cell].GetBackhaulBitsPerFrame() : 0;
        std::vector<std::string> row = cells[cell].ToRow(std::to_string(cell));
        row.push_back(Fixed(100 * statistics[cell].GetFullDuplexShare(), 0));
        row.push_back(Fixed(100 * statistics[cell].GetFirstTryBler(), 1));
        table.rows.push_back(row);
    }
    network.WriteTo(json);
    std::ostringstream use;
    run.WriteUse(json, use);
    const uint64_t handovers = built.handover ? built.handover->GetNHandovers() : 0;
    const double geometricMeanMbps = std::exp(logSum / static_cast<double>(run.flows.size()));
    json.Set("geometricMeanMbps", geometricMeanMbps)
        .Set("backhaulBitsPerFrame", backhaulBits)
        .Set("handovers", handovers)
        .Set("droppedPackets", traffic.GetNDrops())
        .Set("queuedPackets", traffic.GetNQueued())
        .Set("cpuSeconds", static_cast<double>(std::clock()) / CLOCKS_PER_SEC)
        .Set("peakMemoryMb", GetPeakMemoryMb())
        .Commit();
    table.rows.push_back(network.ToRow("all"));
    out << table << "\nGeometric mean of the users: " << Fixed(geometricMeanMbps, 2)
        << " Mbit/s. Packets dropped: " << traffic.GetNDrops() << ".\n";
    out << use.str();
    if (backhaulBits > 0)
    {
        out << "The cells exchanged " << Fixed(backhaulBits / 1000, 0) << " kbit a frame.\n";
    }
    if (built.handover)
    {
        out << "Handovers: " << handovers << ".\n";
    }
    for (const IrsFdStatistics& cell : statistics)
    {
        if (const auto narrowNull = cell.FindNarrowNull())
        {
            out << tools::Describe(*narrowNull) << '\n';
            break;
        }
    }
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Grid grid;
        Settings settings;
        std::string jsonPath;
        Flags flags(__FILE__, "Simulate a hexagonal grid of cells at packet level.");
        grid.AddFlags(flags, settings);
        settings.AddFlags(flags, {Settings::TIMING});
        flags.Add("json", "A file to write the results to", &jsonPath);
        flags.Parse(argc, argv);
        grid.AdoptScenario(flags, settings);
        JsonFile json(jsonPath);
        Simulate(grid, settings, json, GetReportStream({jsonPath}));
    });
}
