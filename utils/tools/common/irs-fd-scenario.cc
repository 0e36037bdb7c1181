// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-scenario.h"

#include "irs-fd-output.h"
#include "irs-fd-progress.h"

#include "ns3/irs-fd-error.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-helper.h"

#include <numeric>

namespace ns3::irsfd::tools
{

namespace
{

/// The settings with the pattern of slots that their duplex mode needs.
Settings
WithSlots(Settings settings)
{
    const std::string slots = settings.Get<std::string>("slots");
    const bool split = settings.Is("duplex", "sbfd");
    const double numerology = settings.Get<std::optional<double>>("numerology").value_or(0);
    Require(numerology == std::floor(numerology),
            "--numerology=",
            numerology,
            ": use 0, 1, 2, 3 or off");
    if (!split && !settings.Is("duplex", "tdd"))
    {
        Require(slots.empty(), "--slots needs --duplex=tdd or --duplex=sbfd");
        return settings;
    }
    if (slots.empty())
    {
        return settings.Set(split ? "--slots=XXXXU" : "--slots=DDDSU");
    }
    Require(split == (slots.find_first_of("Xx") != std::string::npos),
            "--slots=",
            slots,
            split ? " has no X, which --duplex=sbfd needs"
                  : " has an X, which needs --duplex=sbfd");
    return settings;
}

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
    WithSlots(settings).ApplyDefaults();
    for (const char* figure : {"bsNoiseFigureDb", "ueNoiseFigureDb"})
    {
        Require(!settings.Get<std::optional<double>>(figure) ||
                    settings.Get("noiseDbm") == Settings().Get("noiseDbm"),
                "--noiseDbm cannot be combined with --",
                figure);
    }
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
    const bool full = settings.Is("traffic", "full-buffer");
    Require(!(tcp || full) || (!dlLoadMbps && !ulLoadMbps),
            "--dlLoadMbps and --ulLoadMbps cannot be combined with --traffic=",
            settings.Get<std::string>("traffic"));
    const bool files = settings.Is("traffic", "ftp3");
    if (files || (!tcp && !dlLoadMbps && !ulLoadMbps))
    {
        // These sources heed flow control, so queue discs would stay empty and only cost time.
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
        if (files)
        {
            constexpr double FILES_PER_SECOND = 2;
            const uint32_t bytes = settings.Get<uint32_t>(down ? "dlFileBytes" : "ulFileBytes");
            flows.emplace_back(network.directions[n],
                               &traffic.AddFtp3(from,
                                                to,
                                                loadMbps.value_or(FILES_PER_SECOND * 8e-6 * bytes),
                                                bytes));
            continue;
        }
        flows.emplace_back(network.directions[n],
                           tcp        ? &traffic.AddBulkTcp(from, to)
                           : full     ? &traffic.AddFullBuffer(from, to)
                           : loadMbps ? &traffic.AddPoissonUdp(from, to, *loadMbps)
                                      : &traffic.AddSaturatingUdp(from, to));
    }
}

void
Measurement::Run() const
{
    // The last frame's packets arrive at the stop time itself.
    progress::Simulate(stop + TimeStep(1));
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
Measurement::WriteUse(JsonFile& json, std::ostream& out) const
{
    for (const Direction direction : {Direction::DOWNLINK, Direction::UPLINK})
    {
        std::vector<double> users;
        for (const auto& [own, meter] : flows)
        {
            if (own == direction && !std::isnan(meter->GetPerceivedMbps()))
            {
                users.push_back(meter->GetPerceivedMbps());
            }
        }
        std::sort(users.begin(), users.end());
        const auto count = static_cast<double>(users.size());
        const auto getQuantile = [&](double share) {
            return users.empty() ? NAN : users[static_cast<size_t>(std::ceil(share * count)) - 1];
        };
        const double mean = std::accumulate(users.begin(), users.end(), 0.0) / count;
        double use = 0;
        for (const IrsFdStatistics& cell : cells)
        {
            use += cell.GetResourceUse(direction) / static_cast<double>(cells.size());
        }
        const std::string name = GetName(direction);
        json.Set(name + "UptMeanMbps", mean)
            .Set(name + "UptMedianMbps", getQuantile(0.5))
            .Set(name + "UptFifthPercentileMbps", getQuantile(0.05))
            .Set(name + "ResourceUse", use);
        if (!users.empty())
        {
            out << "User-perceived " << name << " throughput: mean " << Fixed(mean, 1)
                << ", median " << Fixed(getQuantile(0.5), 1) << ", 5th percentile "
                << Fixed(getQuantile(0.05), 1) << " Mbit/s, on " << Fixed(100 * use, 0)
                << "% of the resources.\n";
        }
    }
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

} // namespace ns3::irsfd::tools
