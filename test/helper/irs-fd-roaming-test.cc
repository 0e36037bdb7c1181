// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"
#include "../fixtures/irs-fd-test-run.h"

#include "ns3/applications-module.h"
#include "ns3/inet-socket-address.h"
#include "ns3/irs-fd-core-helper.h"
#include "ns3/irs-fd-handover.h"
#include "ns3/irs-fd-hex-grid-helper.h"
#include "ns3/irs-fd-traffic-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/seq-ts-header.h"
#include "ns3/tcp-socket-state.h"

#include <numeric>
#include <set>

namespace ns3::irsfd::test::roaming_suite
{

namespace
{

struct Change
{
    Time time;
    uint32_t from;
    uint32_t to;
};

void
NoteChange(std::vector<Change>* changes, uint32_t /* nodeId */, uint32_t from, uint32_t to)
{
    changes->push_back({Simulator::Now(), from, to});
}

void
HandoverFollowsItsAttributes()
{
    Network network;
    network.SetSize(1, 0, -100);
    network.AddCell({{20, 0, 3}}, {}, {20, 0, 0});
    network.AddCell({}, {60, 0, 0});
    const auto handover = CreateObjectWithAttributes<IrsFdHandover>("Hysteresis",
                                                                    DoubleValue(6),
                                                                    "TimeToTrigger",
                                                                    StringValue("100ms"),
                                                                    "Interruption",
                                                                    StringValue("50ms"),
                                                                    "MeasurementPeriod",
                                                                    StringValue("1ms"));
    std::vector<Change> changes;
    handover->TraceConnectWithoutContext("Handover", MakeBoundCallback(&NoteChange, &changes));
    handover->Install({NetDeviceContainer(network.cells[0]), NetDeviceContainer(network.cells[1])},
                      NetDeviceContainer(network.terminals[0]));
    network.Offer(0, DL, 0.2);
    network.Offer(0, UL, 0.2);
    network.Run(1.5);

    // Under an exponent of 3.6, 6 dB is this ratio of distances.
    const double ratio = FromDb(6 / 3.6);
    const double crossingS = (60 * ratio / (1 + ratio) - 20) / 20;
    IRS_FD_EXPECT(changes.size() == 1 && handover->GetNHandovers() == 1);
    IRS_FD_EXPECT(changes.at(0).from == 0 && changes.at(0).to == 1);
    IRS_FD_EXPECT_NEAR(changes.at(0).time.GetSeconds(), crossingS + 0.1, 0.002);
    for (const Direction direction : {DL, UL})
    {
        IRS_FD_EXPECT_BETWEEN(network.GetTally(0, direction).longestDelay.GetSeconds(), 0.03, 0.08);
    }
    IRS_FD_EXPECT(network.txDrops == 0);
    network.ExpectConservation();
    IRS_FD_EXPECT_ERROR(handover->Install({}, {}), "only once");
}

/// Seven small cells, and vehicles that cross them at 20 m/s.
struct Crossing
{
    Crossing()
    {
        Config::SetDefault("ns3::irsfd::IrsFdChannel::Bandwidth", DoubleValue(5e5));
        IrsFdHelper helper;
        helper.SetArraysAttribute("TxAntennas", UintegerValue(2));
        helper.SetArraysAttribute("RxAntennas", UintegerValue(2));
        helper.SetSurfaceAttribute("Elements", UintegerValue(8));
        helper.SetBaseStationAttribute("FullDuplex", BooleanValue(false));
        helper.SetOptimizerAttribute("Effort", DoubleValue(0.1));
        const NodeContainer vehicles(CreateNodeAt({-70, 8, 1}, {20, 0, 0}),
                                     CreateNodeAt({45, 60, 1}, {-10, -17.3, 0}));
        devices = IrsFdHexGridHelper(7, 60).Install(helper, vehicles, 0);
        core.emplace(devices.baseStations, devices.terminals);
        host = core->AddRemoteHost();
        core->AssignStreams(100);
        handover->Install(devices.baseStations, devices.terminals);
    }

    void Run()
    {
        Simulator::Stop(Seconds(6.5));
        RunSimulator();
        IRS_FD_EXPECT(handover->GetNHandovers() == 4);
    }

    IrsFdHexGridHelper::Devices devices;
    std::optional<IrsFdCoreHelper> core;
    Ptr<NetDevice> host;
    Ptr<IrsFdHandover> handover = CreateObject<IrsFdHandover>();
};

void
CountTimeOut(int* timeOuts,
             TcpSocketState::TcpCongState_t /* before */,
             TcpSocketState::TcpCongState_t state)
{
    *timeOuts += state == TcpSocketState::CA_LOSS ? 1 : 0;
}

void
WatchSockets(int* timeOuts)
{
    Config::ConnectWithoutContext("/NodeList/*/$ns3::TcpL4Protocol/SocketList/*/CongState",
                                  MakeBoundCallback(&CountTimeOut, timeOuts));
}

void
TcpCrossesWithNoTimeOut()
{
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1448));
    Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(32768));
    Config::SetDefault("ns3::TcpSocketBase::MinRto", StringValue("200ms"));
    Crossing crossing;
    NetDeviceContainer ends(crossing.devices.baseStations, crossing.devices.terminals);
    ends.Add(crossing.host);
    IrsFdTrafficHelper traffic(ends, Seconds(6), Seconds(6.5), 200);
    const IrsFdMeter& down = traffic.AddBulkTcp(crossing.host, crossing.devices.terminals.Get(0));
    const IrsFdMeter& up = traffic.AddBulkTcp(crossing.devices.terminals.Get(1), crossing.host);
    IRS_FD_EXPECT_ERROR(traffic.AddSaturatingUdp(crossing.host, crossing.devices.terminals.Get(0)),
                        "gateway");
    int timeOuts = 0;
    Simulator::Schedule(Seconds(0.1), &WatchSockets, &timeOuts);
    crossing.Run();
    IRS_FD_EXPECT(timeOuts == 0);
    IRS_FD_EXPECT(down.GetGoodputMbps() > 1 && up.GetGoodputMbps() > 1);
}

void
NoteSequence(std::vector<uint32_t>* numbers, Ptr<const Packet> packet, const Address& /* from */)
{
    SeqTsHeader header;
    packet->PeekHeader(header);
    numbers->push_back(header.GetSeq());
}

void
DatagramsArriveOnceAndInOrder()
{
    constexpr uint32_t PACKETS = 1500;
    Config::SetDefault("ns3::irsfd::IrsFdBsNetDevice::MaxTries", UintegerValue(16));
    Config::SetDefault("ns3::ArpCache::PendingQueueSize", UintegerValue(100));
    Crossing crossing;
    const Ptr<NetDevice> first = crossing.devices.terminals.Get(0);
    const Ptr<NetDevice> second = crossing.devices.terminals.Get(1);
    std::array<std::vector<uint32_t>, 3> numbers;
    uint16_t flow = 0;
    for (const auto& [from, to] :
         {std::pair(crossing.host, first), {first, crossing.host}, {first, second}})
    {
        const InetSocketAddress sink(IrsFdCoreHelper::GetAddress(to), 100 + flow);
        PacketSinkHelper("ns3::UdpSocketFactory", sink)
            .Install(to->GetNode())
            .Get(0)
            ->TraceConnectWithoutContext("Rx",
                                         MakeBoundCallback(&NoteSequence, &numbers.at(flow++)));
        UdpClientHelper source(sink);
        source.SetAttribute("MaxPackets", UintegerValue(PACKETS));
        source.SetAttribute("Interval", StringValue("4ms"));
        source.SetAttribute("PacketSize", UintegerValue(40));
        source.Install(from->GetNode());
    }
    crossing.Run();
    std::vector<uint32_t> expected(PACKETS);
    std::iota(expected.begin(), expected.end(), 0);
    for (const std::vector<uint32_t>& arrived : numbers)
    {
        IRS_FD_EXPECT_NEAR(arrived.size(), PACKETS, 0);
        IRS_FD_EXPECT(arrived == expected);
    }
}

void
WrappedCellsAreAllAlike()
{
    // Seen from the same spot of any cell, the gains to all the cells are one set.
    for (const uint32_t cells : {7, 19})
    {
        for (const bool stock : {false, true})
        {
            const Context context(cells, " cells, stock model ", stock);
            IrsFdHelper helper;
            helper.SetSurfaceAttribute("Elements", UintegerValue(1));
            if (stock)
            {
                helper.GetChannel()->SetAttribute(
                    "PropagationLossModel",
                    PointerValue(CreateObject<LogDistancePropagationLossModel>()));
            }
            IrsFdHexGridHelper grid(cells, 60);
            grid.SetWrapAround(true);
            NodeContainer nodes;
            for (uint32_t cell = 0; cell < cells; ++cell)
            {
                nodes.Add(CreateNodeAt(grid.GetCentre(cell) + Vector(3, 1, 1)));
            }
            grid.Install(helper, nodes, 0);
            const auto getGainsDb = [&](uint32_t terminal) {
                std::multiset<double> gains;
                for (uint32_t cell = 0; cell < cells; ++cell)
                {
                    gains.insert(ToDb(helper.GetChannel()->GetMeanGain(cell, terminal)));
                }
                return std::vector<double>(gains.begin(), gains.end());
            };
            const std::vector<double> middle = getGainsDb(0);
            for (uint32_t terminal = 1; terminal < cells; ++terminal)
            {
                const std::vector<double> edge = getGainsDb(terminal);
                for (uint32_t n = 0; n < cells; ++n)
                {
                    IRS_FD_EXPECT_NEAR(edge[n], middle[n], 1e-6);
                }
            }
            // The middle cell's nearest copies are the cells themselves.
            helper.GetChannel()->SetAttribute("WrapAround", VectorValue(Vector()));
            helper.GetChannel()->Validate();
            IRS_FD_EXPECT_NEAR(getGainsDb(0).front(), middle.front(), 1e-6);
            IRS_FD_EXPECT(getGainsDb(1).front() < middle.front() - 3);
            Simulator::Destroy();
        }
    }
    IRS_FD_EXPECT_ERROR(IrsFdHexGridHelper(8, 60).SetWrapAround(true), "whole rings", "8");
}

const Suite SUITE("irs-fd-roaming",
                  {{"a handover follows its attributes", HandoverFollowsItsAttributes},
                   {"TCP crosses the grid with no time-out", TcpCrossesWithNoTimeOut},
                   {"datagrams arrive once and in order", DatagramsArriveOnceAndInOrder},
                   {"wrapped cells are all alike", WrappedCellsAreAllAlike}});

} // namespace

} // namespace ns3::irsfd::test::roaming_suite
