// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-scenario.h"

#include "ns3/boolean.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-hex-grid-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/uinteger.h"

namespace ns3::irsfd::examples
{

namespace
{

// Far enough apart that no part's streams depend on how many another takes.
constexpr int64_t DEPLOYMENT_STREAM = 0;
constexpr int64_t DEVICE_STREAM = 1000000;
constexpr int64_t TRAFFIC_STREAM = 2000000;

Time
GetWarmUp(const Settings& settings, Time frameDuration)
{
    const double durationS = settings.Get("duration");
    const double warmUpS = settings.Get<std::optional<double>>("warmUp").value_or(durationS / 5);
    Require(warmUpS < durationS, "--warmUp=", warmUpS, ": use a time below the duration");
    const Time warmUp = MicroSeconds(std::llround(1e6 * warmUpS));
    Require(MicroSeconds(std::llround(1e6 * durationS)) - warmUp >= frameDuration,
            "--duration leaves less than one frame after the warm-up");
    return warmUp;
}

} // namespace

IrsFdHelper
MakeHelper(const Settings& settings)
{
    settings.ApplyDefaults();
    Require(settings.Is("link", "shannon") || settings.Get("snrGapDb") == 0,
            "--snrGapDb cannot be combined with --link=nr, which has a gap of its own");
    Require(settings.Get<std::optional<double>>("rxDynamicRangeDb") != 0.0,
            "--rxDynamicRangeDb=0: use a positive value, or off");
    const std::map<std::string, std::string> types{
        {"proportional-fair", "ProportionalFairScheduler"},
        {"weighted-sum-rate", "WeightedSumRateScheduler"},
        {"max-weight", "MaxWeightScheduler"},
        {"round-robin", "RoundRobinScheduler"},
        {"shannon", "ShannonLink"},
        {"nr", "NrLink"}};
    IrsFdHelper helper;
    helper.SetScheduler(ATTRIBUTE_PREFIX + types.at(settings.Get<std::string>("scheduler")));
    helper.SetLink(ATTRIBUTE_PREFIX + types.at(settings.Get<std::string>("link")));
    return helper;
}

IrsFdDeploymentHelper
MakeDeployment(const Settings& settings)
{
    Require(settings.Get("speed") == 0 || settings.Get("userRadius") >= 0.1,
            "--userRadius must be at least 0.1 for users that walk");
    return {settings.Get<uint32_t>("dlUsers"),
            settings.Get<uint32_t>("ulUsers"),
            settings.Get("dlX"),
            settings.Get("ulX"),
            settings.Get("userRadius"),
            settings.Get("surfaceHeight"),
            settings.Get("speed")};
}

Network
BuildCell(const Settings& settings, const std::string& replayPath)
{
    IrsFdHelper helper = MakeHelper(settings);
    IrsFdDeploymentHelper deployment = MakeDeployment(settings);
    if (!replayPath.empty())
    {
        const Dimensions size = helper.SetReplay(replayPath);
        deployment.dlUsers = size.dlUsers;
        deployment.ulUsers = size.ulUsers;
    }
    IrsFdTrafficHelper::SetNetworkDefaults(*helper.GetChannel());
    const auto nodes = deployment.CreateNodes(DEPLOYMENT_STREAM);
    const NodeContainer surfaces = settings.Is("irs", "none") ? NodeContainer() : nodes.surface;
    const auto devices =
        helper.Install(nodes.baseStation, surfaces, {nodes.dlUsers, nodes.ulUsers});
    IrsFdHelper::AssignStreams(devices, DEVICE_STREAM);
    Network network{devices.Get(0), {}, {}, helper.GetChannel()};
    for (uint32_t n = 0; n + 1 < devices.GetN(); ++n)
    {
        network.terminals.Add(devices.Get(n + 1));
        network.directions.push_back(n < deployment.dlUsers ? Direction::DOWNLINK
                                                            : Direction::UPLINK);
    }
    return network;
}

void
Grid::AddFlags(Flags& flags, Settings& settings)
{
    flags.Add("cells", "Cells in the grid; the numbers of users are for each", &cells);
    flags.Add("spacing", "Distance between neighbouring base stations, m", &spacingM);
    flags.Add("halfDuplexCells",
              "Cells that are half duplex whatever the others are, such as 1,3,5",
              &halfDuplexCells);
    settings.Set("--dlUsers=10 --ulUsers=10");
    settings.AddFlags(flags, {Settings::CELL, Settings::SOLVER, Settings::RADIO, Settings::FLOWS});
}

Network
Grid::Build(const Settings& settings) const
{
    constexpr uint32_t MAX_USERS = 100000; // At some tens of kilobytes each, more would not fit
    IrsFdHelper helper = MakeHelper(settings);
    const uint32_t dlUsers = settings.Get<uint32_t>("dlUsers");
    const uint32_t perCell = dlUsers + settings.Get<uint32_t>("ulUsers");
    Require(1.0 * perCell * cells <= MAX_USERS,
            "--cells times --dlUsers plus --ulUsers must be at most ",
            MAX_USERS);
    IrsFdTrafficHelper::SetNetworkDefaults(*helper.GetChannel());

    // Under shadowing a cell may win more terminals than were dropped in it.
    UintegerValue room;
    CreateObject<IrsFdBsNetDevice>()->GetAttribute("MaxTerminals", room);
    room.Set(std::clamp<uint64_t>(2 * perCell, room.Get(), IrsFdBsNetDevice::MAX_TERMINALS));
    helper.SetBaseStationAttribute("MaxTerminals", room);

    IrsFdHexGridHelper::Heights heights;
    heights.surfaceM =
        settings.Is("irs", "none") ? std::nullopt : std::optional(settings.Get("surfaceHeight"));
    IrsFdHexGridHelper layout(cells, spacingM);
    layout.SetHeights(heights);
    const auto nodes = layout.CreateTerminals(perCell, DEPLOYMENT_STREAM, settings.Get("speed"));
    const auto [baseStations, terminals] = layout.Install(helper, nodes, DEVICE_STREAM);
    for (const uint32_t cell : halfDuplexCells)
    {
        Require(cell < cells,
                "--halfDuplexCells names cell ",
                cell,
                ", but the last is ",
                cells - 1);
        baseStations.Get(cell)->SetAttribute("FullDuplex", BooleanValue(false));
    }
    Network network{baseStations, terminals, {}, helper.GetChannel()};
    for (uint32_t n = 0; n < terminals.GetN(); ++n)
    {
        network.directions.push_back(n % perCell < dlUsers ? Direction::DOWNLINK
                                                           : Direction::UPLINK);
    }
    return network;
}

Measurement::Measurement(const Settings& settings, const Network& network)
    : warmUp(GetWarmUp(settings, network.channel->GetFrameDuration())),
      stop(MicroSeconds(std::llround(1e6 * settings.Get("duration")))),
      traffic({network.baseStations, network.terminals}, warmUp, stop, TRAFFIC_STREAM)
{
    for (uint32_t cell = 0; cell < network.baseStations.GetN(); ++cell)
    {
        cells.emplace_back(network.baseStations.Get(cell), warmUp, stop);
    }
}

void
Measurement::AddFlows(const Settings& settings, const Network& network)
{
    const bool tcp = settings.Is("traffic", "tcp");
    const auto dlLoadMbps = settings.Get<std::optional<double>>("dlLoadMbps");
    const auto ulLoadMbps = settings.Get<std::optional<double>>("ulLoadMbps");
    Require(!tcp || (!dlLoadMbps && !ulLoadMbps),
            "--dlLoadMbps and --ulLoadMbps cannot be combined with --traffic=tcp");
    if (!tcp && !dlLoadMbps && !ulLoadMbps)
    {
        // Saturating sources heed flow control, so queue discs would stay empty and only cost time.
        TrafficControlHelper().Uninstall({network.baseStations, network.terminals});
    }
    for (uint32_t n = 0; n < network.terminals.GetN(); ++n)
    {
        const bool down = network.directions[n] == Direction::DOWNLINK;
        Ptr<NetDevice> from = network.terminals.Get(n);
        Ptr<NetDevice> to = DynamicCast<IrsFdTerminalNetDevice>(from)->GetBaseStation();
        if (down)
        {
            std::swap(from, to);
        }
        const std::optional<double> loadMbps = down ? dlLoadMbps : ulLoadMbps;
        flows.emplace_back(network.directions[n],
                           tcp        ? &traffic.AddBulkTcp(from, to)
                           : loadMbps ? &traffic.AddPoissonUdp(from, to, *loadMbps)
                                      : &traffic.AddSaturatingUdp(from, to));
    }
}

void
Measurement::Run() const
{
    // The last frame's packets arrive at the stop time itself.
    Simulator::Stop(stop + TimeStep(1));
    Simulator::Run();
}

IrsFdMeter
Measurement::Sum(Direction direction) const
{
    IrsFdMeter sum = traffic.MakeMeter();
    for (const auto& [own, meter] : flows)
    {
        sum += own == direction ? *meter : traffic.MakeMeter();
    }
    return sum;
}

void
RunDrops(const Settings& settings,
         uint32_t drops,
         const std::function<void(const Measurement&)>& read)
{
    const uint64_t givenRun = RngSeedManager::GetRun();
    for (uint32_t drop = 0; drop < drops; ++drop)
    {
        RngSeedManager::SetRun(givenRun * drops + drop);
        const Network network = BuildCell(settings);
        Measurement measurement(settings, network);
        measurement.AddFlows(settings, network);
        measurement.Run();
        read(measurement);
        Simulator::Destroy();
    }
    RngSeedManager::SetRun(givenRun);
}

} // namespace ns3::irsfd::examples
