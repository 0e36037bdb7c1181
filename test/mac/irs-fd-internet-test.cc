// SPDX-License-Identifier: GPL-2.0-only

// The devices under ns-3's own Internet stack, traffic control and FlowMonitor.

#include "../../utils/tools/common/irs-fd-scenario.h"
#include "../fixtures/irs-fd-test-network.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/icmpv4.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/irs-fd-schedulers.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/pointer.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::irsfd::test::internet_suite
{
namespace
{

constexpr uint16_t PORT = 9000;

/// A base station (index 0) and three terminals, each of which could carry 8 Mbit/s alone.
struct IpCell
{
    explicit IpCell(const std::string& queueSize = "32p")
    {
        network.helper.SetQueueAttribute("MaxSize", StringValue(queueSize));
        Config::SetDefault("ns3::ArpL3Protocol::RequestJitter",
                           StringValue("ns3::ConstantRandomVariable[Constant=0]"));
        ChannelMatrices channel = MakeScalarChannel({255, 255}, {255});
        channel.gsi(0, 0) = 1;
        network.Replay({channel});
        for (uint32_t i = 0; i < network.devices.GetN(); ++i)
        {
            nodes.Add(network.devices.Get(i)->GetNode());
        }
        InternetStackHelper().Install(nodes);
    }

    void AssignIpv4()
    {
        addresses = Ipv4AddressHelper("10.1.0.0", "255.255.255.0").Assign(network.devices);
    }

    InetSocketAddress GetSink(uint32_t index) const
    {
        return {addresses.GetAddress(index), PORT};
    }

    Network network;
    NodeContainer nodes;
    Ipv4InterfaceContainer addresses;
};

/// Counts the UDP datagrams that reach a node.
class Sink
{
  public:
    explicit Sink(Ptr<Node> node,
                  const Address& local = InetSocketAddress(Ipv4Address::GetAny(), PORT))
    {
        const Ptr<Socket> socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        socket->Bind(local);
        socket->SetRecvCallback(MakeCallback(&Sink::Receive, this));
    }

    uint32_t count{0};

  private:
    void Receive(Ptr<Socket> socket)
    {
        count += socket->Recv() ? 1 : 0;
    }
};

void
SendOne(Ptr<Socket> socket, Address to, uint32_t bytes)
{
    socket->SendTo(Create<Packet>(bytes), 0, to);
}

/// Datagrams at even gaps, the first of them one gap from now.
void
SendUdp(Ptr<Node> from,
        const Address& to,
        uint32_t count,
        Time gap = MilliSeconds(5),
        uint32_t bytes = 472)
{
    const Ptr<Socket> socket = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    for (uint32_t n = 1; n <= count; ++n)
    {
        Simulator::ScheduleWithContext(from->GetId(), gap * n, &SendOne, socket, to, bytes);
    }
}

struct Goodput
{
    double dlMbps;
    double ulMbps;
    double fullDuplexShare;
    double firstTryBler;
};

Goodput
MeasureSmallCell(const std::string& flags)
{
    tools::Settings settings;
    settings.Set("--txAntennas=2 --rxAntennas=2 --dlUsers=1 --ulUsers=1 --elements=20 --siDb=-90 "
                 "--ulX=-15 --bandwidthHz=4e6 --duration=0.8 --warmUp=0.3 " +
                 flags);
    Goodput goodput{};
    RunDrops(settings, 1, [&goodput](const tools::Measurement& run) {
        goodput = {run.Sum(DL).GetGoodputMbps(),
                   run.Sum(UL).GetGoodputMbps(),
                   run.cells.front().GetFullDuplexShare(),
                   run.cells.front().GetFirstTryBler()};
    });
    return goodput;
}

void
TcpBothWaysComesCloseToUdp()
{
    const Goodput udp = MeasureSmallCell("");
    const Goodput tcp = MeasureSmallCell("--traffic=tcp");
    IRS_FD_EXPECT(udp.fullDuplexShare > 0.9);
    IRS_FD_EXPECT_BETWEEN(tcp.dlMbps / udp.dlMbps, 0.82, 1);
    IRS_FD_EXPECT_BETWEEN(tcp.ulMbps / udp.ulMbps, 0.82, 1);
}

void
TcpKeepsFlowingOverAPoorLink()
{
    const std::string poor = "--link=nr --speed=3 --userCsiErrorDb=-15 --csiDelay=0.002";
    const Goodput udp = MeasureSmallCell(poor);
    const Goodput tcp = MeasureSmallCell(poor + " --traffic=tcp");
    IRS_FD_EXPECT_BETWEEN(tcp.firstTryBler, 0.06, 0.14);
    IRS_FD_EXPECT_BETWEEN(tcp.dlMbps / udp.dlMbps, 0.6, 1.1);
    IRS_FD_EXPECT_BETWEEN(tcp.ulMbps / udp.ulMbps, 0.6, 1.1);
}

void
TrafficReachesTerminalsAndAWiredHost()
{
    IpCell cell;
    cell.AssignIpv4();
    const Ptr<Node> remote = CreateObject<Node>();
    InternetStackHelper().Install(remote);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    const Ipv4InterfaceContainer wired = Ipv4AddressHelper("10.2.0.0", "255.255.255.0")
                                             .Assign(wire.Install(remote, cell.nodes.Get(0)));
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    const Sink fromTerminal(cell.nodes.Get(2));
    const Sink atRemote(remote);
    const Sink fromRemote(cell.nodes.Get(3));
    SendUdp(cell.nodes.Get(1), cell.GetSink(2), 10);
    SendUdp(cell.nodes.Get(1), InetSocketAddress(wired.GetAddress(0), PORT), 11);
    // Larger than the MTU, so IP fragments it.
    SendUdp(remote, cell.GetSink(3), 12, MilliSeconds(8), 2000);
    cell.network.Run(0.2);
    IRS_FD_EXPECT(fromTerminal.count == 10 && atRemote.count == 11 && fromRemote.count == 12);
}

void
BroadcastAndMulticastReachAllOthers()
{
    for (const char* group : {"10.1.0.255", "225.1.2.3"})
    {
        for (const uint32_t sender : {0, 2})
        {
            const Context context(group, " from ", sender);
            IpCell cell;
            cell.AssignIpv4();
            Ipv4StaticRoutingHelper().SetDefaultMulticastRoute(cell.nodes.Get(sender),
                                                               cell.network.devices.Get(sender));
            const std::array<Sink, 4> sinks{Sink(cell.nodes.Get(0)),
                                            Sink(cell.nodes.Get(1)),
                                            Sink(cell.nodes.Get(2)),
                                            Sink(cell.nodes.Get(3))};
            // A full queue must leave room for the copies.
            cell.network.Saturate(0, DL);
            SendUdp(cell.nodes.Get(sender), InetSocketAddress(group, PORT), 5);
            cell.network.Run(0.2);
            for (uint32_t index = 0; index < sinks.size(); ++index)
            {
                IRS_FD_EXPECT(sinks[index].count == (index == sender ? 0 : 5));
            }
        }
    }
}

void
Ipv6FindsItsNeighbours()
{
    IpCell cell;
    Ipv6AddressHelper helper;
    helper.SetBase(Ipv6Address("2001:db8::"), Ipv6Prefix(64));
    const Ipv6InterfaceContainer addresses = helper.Assign(cell.network.devices);
    // Duplicate address detection takes a second.
    cell.network.Run(2);
    const Inet6SocketAddress any(Ipv6Address::GetAny(), PORT);
    const Sink atBaseStation(cell.nodes.Get(0), any);
    const Sink atTerminal(cell.nodes.Get(2), any);
    SendUdp(cell.nodes.Get(1),
            Inet6SocketAddress(addresses.GetAddress(0, 1), PORT),
            6,
            MilliSeconds(20));
    SendUdp(cell.nodes.Get(0),
            Inet6SocketAddress(addresses.GetAddress(2, 1), PORT),
            7,
            MilliSeconds(20));
    SendUdp(cell.nodes.Get(3),
            Inet6SocketAddress(addresses.GetAddress(2, 1), PORT),
            8,
            MilliSeconds(20));
    cell.network.Run(0.3);
    IRS_FD_EXPECT(atBaseStation.count == 6 && atTerminal.count == 15);
}

// ns-3's ping applications changed names in 3.38; an echo request on a raw socket is the same in
// all.
void
SendEchoRequest(Ptr<Socket> socket, Ipv4Address to)
{
    const auto packet = Create<Packet>();
    Icmpv4Echo echo;
    echo.SetData(Create<Packet>(56));
    packet->AddHeader(echo);
    Icmpv4Header header;
    header.SetType(Icmpv4Header::ICMPV4_ECHO);
    packet->AddHeader(header);
    socket->SendTo(packet, 0, InetSocketAddress(to, 0));
}

void
NoteReply(std::vector<Time>* times, Ptr<Socket> socket)
{
    socket->Recv();
    times->push_back(Simulator::Now());
}

void
PingTakesAFramePerHop()
{
    IpCell cell;
    cell.AssignIpv4();
    const Ptr<Socket> socket =
        Socket::CreateSocket(cell.nodes.Get(1), Ipv4RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(1));
    std::vector<Time> replies;
    socket->SetRecvCallback(MakeBoundCallback(&NoteReply, &replies));
    // The first round resolves the addresses.
    for (const int round : {0, 1})
    {
        Simulator::Schedule(MilliSeconds(100 * round),
                            &SendEchoRequest,
                            socket,
                            cell.addresses.GetAddress(0));
        Simulator::Schedule(MilliSeconds(100 * round + 50),
                            &SendEchoRequest,
                            socket,
                            cell.addresses.GetAddress(2));
    }
    cell.network.Run(0.2);
    IRS_FD_EXPECT(replies.size() == 4 && replies[2] == MilliSeconds(102) &&
                  replies[3] == MilliSeconds(154));
}

void
ArpDoesNotWaitForTheScheduler()
{
    IpCell cell;
    cell.AssignIpv4();
    // The uplink user is never sent data, but it still learns the base station's address.
    cell.network.cells[0]->SetAttribute(
        "Scheduler",
        PointerValue(
            ObjectFactory("ns3::irsfd::IrsFdWeightedSumRateScheduler", "DlWeight", DoubleValue(0))
                .Create()));
    cell.network.Saturate(2, DL);
    const Sink sink(cell.nodes.Get(0));
    SendUdp(cell.nodes.Get(3), cell.GetSink(0), 5);
    cell.network.Run(0.05);
    IRS_FD_EXPECT(sink.count == 5 && cell.network.GetMbps(2, DL) == 0);
}

void
AddressesResolvePastFullQueues()
{
    for (const bool ipv6 : {false, true})
    {
        // The direction that is never served, and whose queue stays full, must carry the reply.
        for (const Direction starved : {DL, UL})
        {
            const Context context(ipv6 ? "IPv6" : "IPv4", starved == DL ? " DL" : " UL");
            IpCell cell;
            const uint32_t from = starved == DL ? 1 : 0;
            const uint32_t to = 1 - from;
            Address local = InetSocketAddress(Ipv4Address::GetAny(), PORT);
            Address remote;
            if (ipv6)
            {
                const auto addresses = Ipv6AddressHelper().Assign(cell.network.devices);
                local = Inet6SocketAddress(Ipv6Address::GetAny(), PORT);
                remote = Inet6SocketAddress(addresses.GetAddress(to, 1), PORT);
            }
            else
            {
                cell.AssignIpv4();
                remote = cell.GetSink(to);
            }
            cell.network.Run(2);
            const auto scheduler = CreateObject<IrsFdWeightedSumRateScheduler>();
            scheduler->SetWeight(cell.nodes.Get(1)->GetId(), starved, 0);
            cell.network.cells[0]->SetAttribute("Scheduler", PointerValue(scheduler));
            cell.network.Saturate(0, starved);
            const Sink sink(cell.nodes.Get(to), local);
            SendUdp(cell.nodes.Get(from), remote, 5);
            cell.network.Run(0.05);
            IRS_FD_EXPECT(sink.count == 5);
        }
    }
}

void
FlowMonitorCountsLossAndDelay()
{
    IpCell cell;
    cell.AssignIpv4();
    FlowMonitorHelper helper;
    const Ptr<FlowMonitor> monitor = helper.Install(cell.nodes);
    const Sink sink(cell.nodes.Get(2));
    cell.network.Run(0);
    // Relayed packets cannot be held back, and a poor second hop overflows the base station's
    // queue.
    cell.network.cells[0]->GetPhy()->SetAttribute("TxPower", DoubleValue(6));
    SendUdp(cell.nodes.Get(1), cell.GetSink(2), 300, MicroSeconds(1500));
    cell.network.Run(2);
    const FlowMonitor::FlowStats relayed = monitor->GetFlowStats().at(1);
    IRS_FD_EXPECT(relayed.txPackets == 300 && relayed.rxPackets == sink.count);
    IRS_FD_EXPECT(relayed.lostPackets > 20 && relayed.lostPackets == 300 - sink.count &&
                  relayed.lostPackets == cell.network.txDrops);

    // Each of these waits half a frame, and is then on the air for one.
    const Sink lightSink(cell.nodes.Get(0));
    SendUdp(cell.nodes.Get(3), cell.GetSink(0), 1);
    cell.network.Run(0.0505);
    SendUdp(cell.nodes.Get(3), cell.GetSink(0), 20);
    cell.network.Run(0.2);
    const FlowMonitor::FlowStats light = monitor->GetFlowStats().at(3);
    IRS_FD_EXPECT(light.rxPackets == 20 && light.lostPackets == 0);
    IRS_FD_EXPECT_NEAR(light.delaySum.GetSeconds() / 20, 0.0015, 1e-6);
}

void
QueueDiscsHoldTheBacklog()
{
    IpCell cell;
    TrafficControlHelper control;
    control.SetRootQueueDisc("ns3::FifoQueueDisc", "MaxSize", StringValue("50p"));
    const Ptr<QueueDisc> own = control.Install(cell.network.terminals[2]).Get(0);
    cell.AssignIpv4();
    const Sink up(cell.nodes.Get(0));
    const Sink flooded(cell.nodes.Get(1));
    const Sink light(cell.nodes.Get(2));
    SendUdp(cell.nodes.Get(3), cell.GetSink(0), 1, MilliSeconds(1));
    SendUdp(cell.nodes.Get(0), cell.GetSink(1), 1, MilliSeconds(1));
    cell.network.Run(0.02);

    // A burst: the device takes 28 packets before it stops, and the disc 50 more. Over a device
    // with several queues, the disc also holds the one that it has failed to hand on.
    SendUdp(cell.nodes.Get(3), cell.GetSink(0), 100, NanoSeconds(1));
    cell.network.Run(0.1);
    IRS_FD_EXPECT(up.count == 1 + 79 && own->GetStats().nTotalDroppedPackets == 21);

    // Under the default discs, one terminal's backlog does not hold up another's packets.
    SendUdp(cell.nodes.Get(0), cell.GetSink(1), 2000, NanoSeconds(1));
    SendUdp(cell.nodes.Get(0), cell.GetSink(2), 5);
    cell.network.Run(0.04);
    IRS_FD_EXPECT(light.count == 5 && flooded.count < 100 && cell.network.txDrops == 0);
}

void
NothingIsLeftInAQueueDisc()
{
    // One frame takes the whole queue, which is more than the 64 packets of a disc's Quota.
    for (const bool detach : {false, true})
    {
        for (const uint32_t from : {0, 1})
        {
            const Context context("from ", from, detach ? ", detaching" : "");
            IpCell cell("256p");
            cell.network.helper.GetChannel()->SetAttribute("Bandwidth", DoubleValue(20e6));
            cell.AssignIpv4();
            const Sink sink(cell.nodes.Get(1 - from));
            SendUdp(cell.nodes.Get(from), cell.GetSink(1 - from), 1);
            cell.network.Run(0.02);
            SendUdp(cell.nodes.Get(from), cell.GetSink(1 - from), 1000, NanoSeconds(1), 10);
            cell.network.Run(0.0005);
            if (detach)
            {
                cell.network.cells[0]->Detach(cell.network.terminals[0]);
            }
            cell.network.Run(0.01);
            IRS_FD_EXPECT(sink.count == (detach ? 1 : 1001));
            IRS_FD_EXPECT(cell.network.txDrops == (detach ? 1000 : 0));
        }
    }
}

const Suite SUITE(
    "irs-fd-internet",
    {{"TCP both ways comes close to UDP", TcpBothWaysComesCloseToUdp},
     {"TCP keeps flowing over a poor link", TcpKeepsFlowingOverAPoorLink},
     {"traffic reaches terminals and a wired host", TrafficReachesTerminalsAndAWiredHost},
     {"broadcast and multicast reach all others", BroadcastAndMulticastReachAllOthers},
     {"IPv6 finds its neighbours", Ipv6FindsItsNeighbours},
     {"ping takes a frame per hop", PingTakesAFramePerHop},
     {"ARP does not wait for the scheduler", ArpDoesNotWaitForTheScheduler},
     {"addresses resolve past full queues", AddressesResolvePastFullQueues},
     {"FlowMonitor counts loss and delay", FlowMonitorCountsLossAndDelay},
     {"queue discs hold the backlog", QueueDiscsHoldTheBacklog},
     {"nothing is left in a queue disc", NothingIsLeftInAQueueDisc}});

} // namespace
} // namespace ns3::irsfd::test::internet_suite
