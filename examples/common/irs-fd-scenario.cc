// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-scenario.h"

#include "ns3/irs-fd-error.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-helper.h"

namespace ns3::irsfd::examples
{

namespace
{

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

NetDeviceContainer
Network::GetEnds() const
{
    NetDeviceContainer ends(baseStations, terminals);
    if (gateway)
    {
        ends.Add(gateway);
    }
    return ends;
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

Measurement::Measurement(const Settings& settings, const Network& network)
    : warmUp(GetWarmUp(settings, network.channel->GetFrameDuration())),
      stop(MicroSeconds(std::llround(1e6 * settings.Get("duration")))),
      traffic(network.GetEnds(), warmUp, stop, TRAFFIC_STREAM)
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
        Ptr<NetDevice> to = network.gateway;
        if (!to)
        {
            to = DynamicCast<IrsFdTerminalNetDevice>(from)->GetBaseStation();
        }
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
