// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/bridge-helper.h"
#include "ns3/csma-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/irs-fd-schedulers.h"
#include "ns3/irs-fd-traffic-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::irsfd::test::links_suite
{

namespace
{

void
Count(uint32_t* count, Ptr<const Packet> /* packet */)
{
    ++*count;
}

void
CountAtSocket(uint32_t* count, Ptr<Socket> socket)
{
    *count += socket->Recv() ? 1 : 0;
}

void
AddTwoCells(Network& network)
{
    network.SetSize(1, 0, -110);
    network.AddCell({{20, 0, 1}});
    network.AddCell({}, {45, 0, 0});
}

void
HandOver(Network* network)
{
    const auto from = network->terminals[0]->GetBaseStation();
    from->Detach(network->terminals[0]);
    network->cells[from == network->cells[0] ? 1 : 0]->Attach(network->terminals[0]);
}

void
GlobalRoutingReachesEveryCell()
{
    Network network;
    network.SetSize(1, 0, -110);
    const auto host = CreateObject<Node>();
    InternetStackHelper().Install(host);
    Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    std::vector<Ipv4Address> targets;
    for (uint32_t n = 0; n < 3; ++n)
    {
        network.AddCell({{10, 0, 1}}, {200.0 * n, 0, 0});
        const Ptr<Node> station = network.cells[n]->GetNode();
        InternetStackHelper().Install(NodeContainer(station, network.terminals[n]->GetNode()));
        targets.push_back(
            addresses
                .Assign({Ptr<NetDevice>(network.cells[n]), Ptr<NetDevice>(network.terminals[n])})
                .GetAddress(1));
        addresses.NewNetwork();
        addresses.Assign(CsmaHelper().Install(NodeContainer(host, station)));
        addresses.NewNetwork();
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    network.Run(0.001);
    uint32_t reached = 0;
    for (uint32_t n = 0; n < 3; ++n)
    {
        const auto sink =
            Socket::CreateSocket(network.terminals[n]->GetNode(), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(targets[n], 9));
        sink->SetRecvCallback(MakeBoundCallback(&CountAtSocket, &reached));
        Socket::CreateSocket(host, UdpSocketFactory::GetTypeId())
            ->SendTo(Create<Packet>(50), 0, InetSocketAddress(targets[n], 9));
    }
    network.Run(0.1);
    IRS_FD_EXPECT(reached == 3);
}

void
ACellsLinkStandsForTheSharedChannel()
{
    Network network;
    AddTwoCells(network);
    const Ptr<IrsFdChannel> shared = network.helper.GetChannel();
    const auto link = DynamicCast<IrsFdChannel>(network.terminals[0]->GetChannel());
    IRS_FD_EXPECT(link == network.cells[0]->GetChannel() && link->GetShared() == shared);
    IRS_FD_EXPECT(link->GetNDevices() == 2 && shared->GetNDevices() == 3);
    IRS_FD_EXPECT(link->GetBandwidthHz() == 1e6 && link->GetNCells() == 2);
    link->SetAttribute("DirectExponent", DoubleValue(2));
    link->Validate();
    IRS_FD_EXPECT_NEAR(ToDb(shared->GetMeanGain(0, 0)), -40.05 - ToDb(404), 0.01);
    IRS_FD_EXPECT(link->GetMeanGain(1, 0) == shared->GetMeanGain(1, 0));
    HandOver(&network);
    IRS_FD_EXPECT(link->GetNDevices() == 1 && network.cells[1]->GetChannel()->GetNDevices() == 2);
}

void
ExpectOwnContext(std::set<std::string>* seen, std::string path)
{
    const Context context(path);
    IRS_FD_EXPECT(path.rfind("/NodeList/" + std::to_string(Simulator::GetContext()) + "/", 0) == 0);
    seen->insert(path.substr(path.rfind('/')));
}

void
OnPacket(std::set<std::string>* seen, std::string path, Ptr<const Packet> /* packet */)
{
    ExpectOwnContext(seen, path);
}

void
OnFrame(std::set<std::string>* seen, std::string path, const FrameReport& /* report */)
{
    ExpectOwnContext(seen, path);
}

void
TracesFireInTheirNodesContext()
{
    Network network;
    AddTwoCells(network);
    IrsFdTrafficHelper traffic(network.devices, Time(), Seconds(1), 0);
    // More than the link carries, so that the queue discs are woken.
    traffic.AddPoissonUdp(network.cells[0], network.terminals[0], 50);
    traffic.AddPoissonUdp(network.terminals[0], network.cells[0], 50);
    std::set<std::string> seen;
    const std::string device = "/NodeList/*/DeviceList/*/";
    for (const char* source : {"MacTx",
                               "MacTxDrop",
                               "MacRx",
                               "Sniffer",
                               "TxQueue/Enqueue",
                               "TxQueue/Dequeue",
                               "TxQueue/Drop",
                               "Phy/PhyTxBegin",
                               "Phy/PhyRxEnd"})
    {
        Config::Connect(device + source, MakeBoundCallback(&OnPacket, &seen));
    }
    Config::Connect(device + "$ns3::irsfd::IrsFdBsNetDevice/Frame",
                    MakeBoundCallback(&OnFrame, &seen));
    Simulator::Schedule(Seconds(0.1), &HandOver, &network);
    Simulator::Schedule(Seconds(0.2),
                        &IrsFdBsNetDevice::Detach,
                        network.cells[1],
                        network.terminals[0]);
    network.Run(0.21);
    IRS_FD_EXPECT(seen.size() == 10);
}

void
HandoversLoseAndReorderNothing()
{
    for (const Direction direction : {DL, UL})
    {
        {
            Network network;
            network.helper.SetQueueAttribute("MaxSize", StringValue("256p"));
            network.helper.SetLink("ns3::irsfd::IrsFdNrLink");
            network.helper.SetCsiAttribute("UserError", DoubleValue(0.02));
            network.helper.SetBaseStationAttribute("MaxTries", UintegerValue(64));
            AddTwoCells(network);
            for (int n = 0; n < 200; ++n)
            {
                network.Send(0, direction, Create<Packet>(1000));
            }
            for (int n = 1; n <= 8; ++n)
            {
                Simulator::Schedule(MicroSeconds(15250 * n), &HandOver, &network);
            }
            network.Run(2);
            IRS_FD_EXPECT(network.GetTally(0, direction).delivered == 200 && network.txDrops == 0);
            network.ExpectConservation();
        }
        Simulator::Destroy();
    }
}

void
TheOldCellForwardsWhatComesLate()
{
    Network network;
    AddTwoCells(network);
    uint32_t received = 0;
    network.terminals[0]->TraceConnectWithoutContext("MacRx", MakeBoundCallback(&Count, &received));
    HandOver(&network);
    network.Run(0.01);
    network.cells[0]->Send(Create<Packet>(100), network.terminals[0]->GetAddress(), 0x0800);
    network.Run(0.01);
    IRS_FD_EXPECT(received == 1 && network.frames.empty());
    network.cells[1]->Detach(network.terminals[0]);
    IRS_FD_EXPECT(
        !network.cells[0]->Send(Create<Packet>(100), network.terminals[0]->GetAddress(), 0x0800));
}

void
BridgesLearnOfAHandover()
{
    Network network;
    AddTwoCells(network);
    // A switch with a port for a host and for each cell. The terminal itself sends only once.
    const auto hub = CreateObject<Node>();
    const NetDeviceContainer host = CsmaHelper().Install(NodeContainer(hub, CreateObject<Node>()));
    NetDeviceContainer ports(host.Get(0));
    for (const auto& cell : network.cells)
    {
        const NetDeviceContainer wire = CsmaHelper().Install(NodeContainer(hub, cell->GetNode()));
        ports.Add(wire.Get(0));
        BridgeHelper().Install(cell->GetNode(), {wire.Get(1), Ptr<NetDevice>(cell)});
    }
    BridgeHelper().Install(hub, ports);
    uint32_t received = 0;
    network.terminals[0]->TraceConnectWithoutContext("MacRx", MakeBoundCallback(&Count, &received));
    network.terminals[0]->Send(Create<Packet>(100), host.Get(1)->GetAddress(), 0x0800);
    network.Run(0.01);
    HandOver(&network);
    network.Run(0.001);
    host.Get(1)->Send(Create<Packet>(100), network.terminals[0]->GetAddress(), 0x0800);
    network.Run(0.01);
    IRS_FD_EXPECT(received == 1);
}

class Listener : public IrsFdScheduler
{
  public:
    void NotifyAttached(uint32_t terminal) override
    {
        told += "+" + std::to_string(terminal);
    }

    void NotifyDetached(uint32_t terminal) override
    {
        told += "-" + std::to_string(terminal);
    }

    double GetWeight(const FlowState& /* flow */) override
    {
        return 0;
    }

    std::string told;
};

void
SchedulersAreTold()
{
    Network network;
    AddTwoCells(network);
    const auto listener = CreateObject<Listener>();
    network.cells[1]->SetAttribute("Scheduler", PointerValue(listener));
    HandOver(&network);
    HandOver(&network);
    IRS_FD_EXPECT(listener->told == "+0-0");
}

void
NothingWaitsForEver()
{
    Network network;
    network.helper.SetQueueAttribute("DiscardTime", TimeValue(MilliSeconds(300)));
    // The first user is never in reach. The second fades in its first frame, with a block failed
    // and a packet half sent, and the scheduler is not told.
    network.helper.SetCsiAttribute("Delay", TimeValue(MilliSeconds(1)));
    const ChannelMatrices good = MakeScalarChannel({1e-9, 1e3}, {});
    network.Replay({good, good, MakeScalarChannel({1e-9, 1e-9}, {})});
    for (int n = 0; n < 10; ++n)
    {
        network.Send(n % 2, DL, Create<Packet>(1400));
    }
    Simulator::Run();
    IRS_FD_EXPECT_BETWEEN(Simulator::Now().GetSeconds(), 0.3, 0.302);
    IRS_FD_EXPECT(network.txDrops >= 7 && network.airLosses > 0);
    IRS_FD_EXPECT(network.txDrops + network.airLosses + network.GetTally(1, DL).delivered == 10);
    network.ExpectConservation();
}

void
TheStrongestCellMayReachOnlyByItsSurface()
{
    for (const auto& [irs, expected] : {std::pair("optimized", 0), {"none", 1}})
    {
        const auto user = CreateNodeAt({20, 0, 1});
        const NodeContainer masts(CreateNodeAt({0, 0, 3}), CreateNodeAt({320, 0, 3}));
        const auto loss = CreateObject<MatrixPropagationLossModel>();
        loss->SetLoss(masts.Get(0)->GetObject<MobilityModel>(),
                      user->GetObject<MobilityModel>(),
                      160);
        loss->SetDefaultLoss(110);
        IrsFdHelper helper;
        helper.GetChannel()->SetAttribute("DirectLossModel", PointerValue(loss));
        helper.SetOptimizerAttribute("Irs", StringValue(irs));
        NetDeviceContainer cells(
            helper.InstallBaseStation(masts.Get(0), CreateNodeAt({0, 0, 5.5})));
        cells.Add(helper.InstallBaseStation(masts.Get(1), {}));
        const NetDeviceContainer terminals = helper.InstallTerminals(user);
        IrsFdHelper::AttachToStrongest(terminals, cells);
        IRS_FD_EXPECT(DynamicCast<IrsFdTerminalNetDevice>(terminals.Get(0))->GetBaseStation() ==
                      cells.Get(expected));
    }
}

void
AOneWayFileGivesNoSi()
{
    Network network;
    ChannelMatrices file = ChannelMatrices::Zero({1, 0, 2, 0, 0});
    file.hd.setConstant(1e-4);
    network.Replay({file});
    network.Saturate(0, DL);
    network.Saturate(1, UL);
    network.Run(0.02);
    IRS_FD_EXPECT(network.GetMbps(0, DL) > 1 && network.GetMbps(1, UL) > 1);
    for (const FrameReport& frame : network.frames)
    {
        IRS_FD_EXPECT(std::isnan(frame.siPowerW) && (frame.dl.empty() || frame.ul.empty()));
    }
}

const Suite SUITE(
    "irs-fd-links",
    {{"global routing reaches every cell", GlobalRoutingReachesEveryCell},
     {"a cell's link stands for the shared channel", ACellsLinkStandsForTheSharedChannel},
     {"traces fire in their node's context", TracesFireInTheirNodesContext},
     {"handovers lose and reorder nothing", HandoversLoseAndReorderNothing},
     {"the old cell forwards what comes late", TheOldCellForwardsWhatComesLate},
     {"bridges learn of a handover", BridgesLearnOfAHandover},
     {"schedulers are told", SchedulersAreTold},
     {"nothing waits for ever", NothingWaitsForEver},
     {"the strongest cell may reach only by its surface", TheStrongestCellMayReachOnlyByItsSurface},
     {"a one-way file gives no SI", AOneWayFileGivesNoSi}});

} // namespace

} // namespace ns3::irsfd::test::links_suite
