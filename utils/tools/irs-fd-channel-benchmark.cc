// SPDX-License-Identifier: GPL-2.0-only

// Times the channel alone, asking it each frame what the base stations and the PHY would ask.

#include "common/irs-fd-scenario.h"

#include "ns3/irs-fd-csi-model.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-geometric-channel.h"
#include "ns3/simulator.h"

#include <chrono>
#include <iostream>
#include <sys/resource.h>

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

constexpr double CELL_SPACING_M = 100;

/// Terminals by direction.
struct Users
{
    std::vector<uint32_t> dl;
    std::vector<uint32_t> ul;
};

/// Add a cell to a row of them. @return its terminals
Users
AddCell(const IrsFdDeploymentHelper& deployment, Ptr<IrsFdChannel> channel)
{
    const uint32_t cell = channel->GetNCells();
    const auto nodes = deployment.CreateNodes(2 + cell * IrsFdDeploymentHelper::STREAMS,
                                              {0, cell * CELL_SPACING_M, 0});
    const auto surface = CreateObject<IrsFdSurface>();
    nodes.surface->AggregateObject(surface);
    channel->AddCell(nodes.baseStation, CreateObject<IrsFdArrays>());
    channel->AddSurface(cell, surface);
    const auto add = [&](const NodeContainer& group) {
        std::vector<uint32_t> terminals(group.GetN());
        for (uint32_t n = 0; n < group.GetN(); ++n)
        {
            terminals[n] = channel->AddTerminal(group.Get(n));
        }
        return terminals;
    };
    return {add(nodes.dlUsers), add(nodes.ulUsers)};
}

/// Ask for one frame's links with every user on the air.
void
AskForFrame(Ptr<IrsFdChannel> channel, IrsFdCsiModel& csi, const std::vector<Users>& cells)
{
    Users all;
    for (uint32_t cell = 0; cell < cells.size(); ++cell)
    {
        csi.Estimate(channel, cell, cells[cell].dl, cells[cell].ul);
        channel->Configure(cell, Eigen::VectorXcd::Ones(channel->GetDimensions(cell).elements));
        channel->GetMatrices(cell, cells[cell].dl, cells[cell].ul);
        all.dl.insert(all.dl.end(), cells[cell].dl.begin(), cells[cell].dl.end());
        all.ul.insert(all.ul.end(), cells[cell].ul.begin(), cells[cell].ul.end());
    }
    if (cells.size() == 1)
    {
        return;
    }
    channel->GetTerminalsToTerminals(all.ul, all.dl);
    for (uint32_t cell = 0; cell < cells.size(); ++cell)
    {
        channel->GetBsToTerminals(cell, all.dl);
        channel->GetTerminalsToBs(cell, all.ul);
        for (uint32_t step = 1; step < cells.size(); ++step)
        {
            channel->GetBsToBs(cell, (cell + step) % cells.size());
        }
    }
}

void
Run(int argc, char* argv[])
{
    Settings settings;
    settings.Set("--speed=1");
    uint32_t cellCount = 1;
    uint32_t frames = 1000;
    Flags flags(__FILE__, "Time the channel alone, with every user on the air in every frame.");
    settings.AddFlags(flags, {Settings::CELL, Settings::DISCS});
    flags.Add("cells", "Cells, in a row", &cellCount);
    flags.Add("frames", "Frames to time", &frames);
    flags.Parse(argc, argv);
    Require(cellCount >= 1 && cellCount <= 1000, "--cells must be from 1 to 1000");
    Require(frames >= 1 && frames <= MAX_FRAMES, "--frames must be from 1 to ", MAX_FRAMES);
    settings.ApplyDefaults();

    const auto channel = CreateObject<IrsFdGeometricChannel>();
    const auto csi = CreateObject<IrsFdCsiModel>();
    csi->AssignStreams(channel->AssignStreams(0));
    std::vector<Users> cells(cellCount);
    for (Users& users : cells)
    {
        users = AddCell(MakeDeployment(settings), channel);
    }
    AskForFrame(channel, *csi, cells); // builds the links

    const auto start = std::chrono::steady_clock::now();
    for (uint32_t frame = 0; frame < frames; ++frame)
    {
        Simulator::Stop(channel->GetFrameDuration());
        Simulator::Run();
        AskForFrame(channel, *csi, cells);
    }
    const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    usage.ru_maxrss /= 1024; // It counts bytes there, and kibibytes elsewhere
#endif
    std::cout << std::lround(time.count() / frames) << " microseconds a frame, peak memory "
              << usage.ru_maxrss / 1024 << " MiB\n";
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] { Run(argc, argv); });
}
