// SPDX-License-Identifier: GPL-2.0-only

// Runs a few saturated frames of a small grid, and writes all its links and allocations, so that
// another program can score them and look for better ones.

#include "common/irs-fd-grid-scenario.h"

#include "ns3/irs-fd-json.h"
#include "ns3/simulator.h"

#include <numeric>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

/// Rows of entries, each a real and an imaginary part.
Json
Describe(const Eigen::MatrixXcd& matrix)
{
    Json rows = Json::List();
    for (Eigen::Index row = 0; row < matrix.rows(); ++row)
    {
        Json entries = Json::List();
        for (Eigen::Index column = 0; column < matrix.cols(); ++column)
        {
            entries.Append(std::vector{matrix(row, column).real(), matrix(row, column).imag()});
        }
        rows.Append(entries);
    }
    return rows;
}

/// A cell's links with every terminal and every other base station.
Json
DescribeCell(const Network& network, uint32_t cell)
{
    std::vector<uint32_t> all(network.terminals.GetN());
    std::iota(all.begin(), all.end(), 0);
    const ChannelMatrices links = network.channel->GetMatrices(cell, all, all).front();
    Json from = Json::List();
    for (uint32_t other = 0; other < network.channel->GetNCells(); ++other)
    {
        const InterCellLinks paths = other == cell
                                         ? InterCellLinks()
                                         : network.channel->GetInterCellLinks(other, cell).front();
        from.Append(Json::Object()
                        .Set("direct", Describe(paths.direct))
                        .Set("leaving", Describe(paths.leaving))
                        .Set("arriving", Describe(paths.arriving)));
    }
    return Json::Object()
        .Set("Gt", Describe(links.gt))
        .Set("Gr", Describe(links.gr))
        .Set("Gsi", Describe(links.gsi))
        .Set("Hd", Describe(links.hd))
        .Set("Hr", Describe(links.hr))
        .Set("Fd", Describe(links.fd))
        .Set("Fr", Describe(links.fr))
        .Set("Q", Describe(links.q))
        .Set("from", from);
}

void
AddFrame(JsonFile* json, uint32_t cell, const FrameReport& report)
{
    const auto describe = [](const std::vector<UserReport>& users) {
        Json list = Json::List();
        for (const UserReport& user : users)
        {
            list.Append(Json::Object()
                            .Set("node", user.nodeId)
                            .Set("powerW", user.powerW)
                            .Set("sinr", user.sinr));
        }
        return list;
    };
    json->Append(Json::Object()
                     .Set("frame", report.frame)
                     .Set("cell", cell)
                     .Set("dl", describe(report.dl))
                     .Set("ul", describe(report.ul))
                     .Set("v", Describe(report.allocation.reflection))
                     .Set("W", Describe(report.allocation.precoders.front())));
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        Grid grid;
        grid.cells = 2;
        Settings settings;
        settings.Set("--duration=0.006 --scheduler=weighted-sum-rate");
        std::string jsonPath = "/dev/stdout";
        Flags flags(__FILE__, "Write the links and the first allocations of a small, flat grid.");
        grid.AddFlags(flags, settings);
        flags.Add("json", "The file to write", &jsonPath);
        flags.Parse(argc, argv);
        grid.AdoptScenario(flags, settings);

        JsonFile json(jsonPath);
        const Network network = grid.Build(settings);
        json.BeginList("cells");
        for (uint32_t cell = 0; cell < grid.cells; ++cell)
        {
            json.Append(DescribeCell(network, cell));
            network.baseStations.Get(cell)->TraceConnectWithoutContext(
                "Frame",
                MakeBoundCallback(&AddFrame, &json, cell));
        }
        json.BeginList("terminals");
        for (uint32_t n = 0; n < network.terminals.GetN(); ++n)
        {
            const auto terminal = DynamicCast<IrsFdTerminalNetDevice>(network.terminals.Get(n));
            json.Append(Json::Object()
                            .Set("node", terminal->GetNode()->GetId())
                            .Set("cell", terminal->GetBaseStation()->GetCellId())
                            .Set("receives", network.directions[n] == Direction::DOWNLINK));
        }
        json.BeginList("frames");
        Measurement run(settings, network);
        run.AddFlows(settings, network);
        run.Run();
        json.Commit();
        Simulator::Destroy();
    });
}
