// SPDX-License-Identifier: GPL-2.0-only

// A surface under ns-3's own Wi-Fi: round an obstacle, between hidden terminals, or against a
// neighbouring network.
//
//     irs-fd-wifi --case=neighbour --irs=none

#include "common/irs-fd-stock-radio.h"

#include "ns3/arp-cache.h"
#include "ns3/config.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/irs-fd-error.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

/// One of the three cases. Nodes are named by their places in `nodes`.
struct Scene
{
    using Pairs = std::vector<std::pair<uint32_t, uint32_t>>;

    NodeContainer nodes;
    Pairs flows;
    double loadMbps{0};
    WifiStandard standard{WIFI_STANDARD_80211a};
    std::string rateControl{"ns3::IdealWifiManager"};
    double frequencyHz{5.18e9};
    Ptr<PropagationLossModel> direct{CreateObject<LogDistancePropagationLossModel>()};
    Ptr<PropagationLossModel> hop;
    Vector surface;
    uint32_t elements{400};
    Pairs served;
    Pairs suppressed;
};

Scene
MakeScene(const std::string& name, double obstacleDb)
{
    Scene scene;
    if (name == "obstacle")
    {
        scene.nodes = CreateNodesAt({{0, 0, 0}, {15, 0, 0}});
        scene.flows = scene.served = {{0, 1}};
        scene.loadMbps = 400;
        scene.standard = WIFI_STANDARD_80211ac;
        scene.frequencyHz = 5.21e9;
        const auto freeSpace = CreateObject<FriisPropagationLossModel>();
        freeSpace->SetFrequency(scene.frequencyHz);
        freeSpace->SetNext(MakeObstacle(scene.nodes.Get(0), scene.nodes.Get(1), obstacleDb));
        scene.direct = freeSpace;
        scene.surface = {1, -1, 0};
    }
    else if (name == "hidden-terminal")
    {
        // The layout is that of ns3irs (tkn-tub). The surface lets the two senders hear each other.
        scene.nodes = CreateNodesAt({{0, 0, 0}, {50, 0, 0}, {100, 0, 0}});
        scene.flows = {{0, 1}, {2, 1}};
        scene.loadMbps = 10;
        scene.rateControl = "ns3::AarfWifiManager";
        scene.hop = scene.direct;
        scene.surface = {0.7, -0.7, 0};
        scene.elements = 625;
        scene.served = {{0, 2}};
    }
    else
    {
        // Two networks take turns, until the surface hides each from the other.
        scene.nodes = CreateNodesAt({{0, 0, 0}, {-10, 0, 0}, {40, 0, 0}, {50, 0, 0}});
        scene.flows = {{0, 1}, {2, 3}};
        scene.loadMbps = 40;
        scene.surface = {1, -1, 0};
        scene.suppressed = {{0, 2}, {0, 3}, {1, 2}, {1, 3}};
        scene.served = {{0, 1}};
    }
    return scene;
}

/// An ordinary ad hoc network.
NetDeviceContainer
InstallWifi(const Scene& scene, bool spectrum)
{
    WifiHelper wifi;
    wifi.SetStandard(scene.standard);
    wifi.SetRemoteStationManager(scene.rateControl);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    NetDeviceContainer devices;
    if (spectrum)
    {
        const auto channel = CreateObject<MultiModelSpectrumChannel>();
        channel->AddPropagationLossModel(scene.direct);
        channel->SetPropagationDelayModel(delay);
        SpectrumWifiPhyHelper phy;
        phy.SetChannel(channel);
        devices = wifi.Install(phy, mac, scene.nodes);
    }
    else
    {
        const auto channel = CreateObject<YansWifiChannel>();
        channel->SetPropagationLossModel(scene.direct);
        channel->SetPropagationDelayModel(delay);
        YansWifiPhyHelper phy;
        phy.SetChannel(channel);
        devices = wifi.Install(phy, mac, scene.nodes);
    }
    wifi.AssignStreams(devices, 100);
    return devices;
}

/// Hidden terminals would lose each other's ARP, and then send nothing.
void
FillArpCaches(const Ipv4InterfaceContainer& interfaces, const NetDeviceContainer& devices)
{
    for (uint32_t own = 0; own < devices.GetN(); ++own)
    {
        const auto [ipv4, index] = interfaces.Get(own);
        const auto cache = ipv4->GetObject<Ipv4L3Protocol>()->GetInterface(index)->GetArpCache();
        for (uint32_t other = 0; other < devices.GetN(); ++other)
        {
            ArpCache::Entry* entry = cache->Add(interfaces.GetAddress(other));
            entry->SetMacAddress(devices.Get(other)->GetAddress());
            entry->MarkPermanent();
        }
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        StockRadioRun run;
        std::string name = "obstacle";
        double obstacleDb = 23;
        bool rtsCts = false;
        Flags flags(__FILE__, "Put a surface under ns-3's Wi-Fi.");
        flags.Add("case", "The scene", &name, {"obstacle", "hidden-terminal", "neighbour"});
        flags.Add("obstacleDb", "The obstacle's loss", &obstacleDb);
        flags.Add("rtsCts", "Reserve the medium before each packet", &rtsCts);
        run.AddFlags(flags);
        flags.Parse(argc, argv);
        Require(name == "obstacle" || !flags.WasChanged("obstacleDb"),
                "--obstacleDb needs --case=obstacle");
        JsonFile json(run.jsonPath);
        if (rtsCts)
        {
            Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold",
                               UintegerValue(100));
        }

        const Scene scene = MakeScene(name, obstacleDb);
        const NetDeviceContainer devices = InstallWifi(scene, run.perBand);
        InternetStackHelper().Install(scene.nodes);
        const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
        FillArpCaches(interfaces, devices);
        for (const auto& [from, to] : scene.flows)
        {
            run.AddFlow(scene.nodes.Get(from),
                        scene.nodes.Get(to),
                        interfaces.GetAddress(to),
                        scene.loadMbps);
        }

        IrsFdSurfaceHelper surfaces;
        run.AddSurface(surfaces, scene.surface, scene.elements);
        surfaces.SetHopModel(scene.hop);
        for (const auto& [a, b] : scene.served)
        {
            surfaces.GetController()->Serve(scene.nodes.Get(a), scene.nodes.Get(b));
        }
        for (const auto& [a, b] : scene.suppressed)
        {
            surfaces.GetController()->Suppress(scene.nodes.Get(a), scene.nodes.Get(b));
        }
        if (run.perBand)
        {
            surfaces.InstallPerBand(devices.Get(0)->GetChannel(), scene.frequencyHz);
        }
        else
        {
            surfaces.Install(devices.Get(0)->GetChannel(), scene.frequencyHz);
        }
        run.Run(json);
    });
}
