// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/irs-fd-core-helper.h"
#include "ns3/irs-fd-handover.h"
#include "ns3/irs-fd-traffic-helper.h"

namespace ns3::irsfd::test::core_suite
{

namespace
{

constexpr double OFFERED_MBPS = 0.16;

void
RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

/// Cells along the x axis behind a gateway, with a handover rule that acts at once.
struct Street
{
    explicit Street(const std::vector<double>& cellsM)
    {
        helper.GetChannel()->SetAttribute("Bandwidth", DoubleValue(2e6));
        helper.SetArraysAttribute("TxAntennas", UintegerValue(1));
        helper.SetArraysAttribute("RxAntennas", UintegerValue(1));
        helper.SetBaseStationAttribute("FullDuplex", BooleanValue(false));
        for (const double x : cellsM)
        {
            AddCell(x);
        }
        core.emplace(cells, NetDeviceContainer());
        handover->SetAttribute("TimeToTrigger", TimeValue(Time()));
        handover->Install(cells, {});
    }

    Ptr<NetDevice> AddCell(double x)
    {
        cells.Add(helper.InstallBaseStation(CreateNodeAt({x, 0, 3}), {}));
        IrsFdHelper::AssignStreams(cells, 0);
        return cells.Get(cells.GetN() - 1);
    }

    Ptr<IrsFdTerminalNetDevice> Attach(Ptr<Node> node)
    {
        const NetDeviceContainer device = helper.InstallTerminals(node);
        IrsFdHelper::AttachToStrongest(device, cells);
        return DynamicCast<IrsFdTerminalNetDevice>(device.Get(0));
    }

    Ptr<IrsFdTerminalNetDevice> AddTerminal(Ptr<Node> node)
    {
        const auto terminal = Attach(node);
        core->AddTerminals({terminal});
        handover->AddTerminals({terminal});
        return terminal;
    }

    /// Start a light flow, which is metered for half a second after a tenth.
    const IrsFdMeter& Offer(Ptr<NetDevice> from, Ptr<NetDevice> to)
    {
        const Time now = Simulator::Now();
        return traffic
            .emplace_back(NetDeviceContainer(from, to), now + Seconds(0.1), now + Seconds(0.6), 100)
            .AddPeriodicUdp(from, to, MilliSeconds(10), 200);
    }

    IrsFdHelper helper;
    NetDeviceContainer cells;
    std::optional<IrsFdCoreHelper> core;
    Ptr<IrsFdHandover> handover = CreateObject<IrsFdHandover>();
    std::deque<IrsFdTrafficHelper> traffic;
};

void
ExpectAllArrived(const IrsFdMeter& meter)
{
    IRS_FD_EXPECT_NEAR(meter.GetGoodputMbps(), OFFERED_MBPS, 0.01);
}

void
TerminalsAndHostsJoinLate()
{
    Street street({0, 200});
    const Ptr<Node> early = CreateNodeAt({205, 0, 1}); // It has started before it gets a stack
    RunUntil(0.1);
    const Ptr<NetDevice> host = street.core->AddRemoteHost();
    const auto first = street.AddTerminal(CreateNodeAt({5, 0, 1}));
    const auto second = street.AddTerminal(early);

    // This one is never announced, and takes an address by itself.
    const auto stranger = street.Attach(CreateNodeAt({195, 0, 1}));
    InternetStackHelper().Install(stranger->GetNode());
    Ipv4AddressHelper("7.0.0.0", "255.0.0.0", "0.0.0.4").Assign({stranger});
    const auto third = street.AddTerminal(CreateNodeAt({-5, 0, 1}));
    IRS_FD_EXPECT(IrsFdCoreHelper::GetAddress(third) == Ipv4Address("7.0.0.5"));

    const std::vector<const IrsFdMeter*> meters{&street.Offer(host, first),
                                                &street.Offer(host, second),
                                                &street.Offer(host, stranger),
                                                &street.Offer(second, host),
                                                &street.Offer(third, host)};
    RunUntil(0.7);
    for (const IrsFdMeter* meter : meters)
    {
        ExpectAllArrived(*meter);
    }
}

void
NoteContext(std::vector<bool>* own, uint32_t nodeId, uint32_t /* from */, uint32_t /* to */)
{
    own->push_back(Simulator::GetContext() == nodeId);
}

void
CellsComeAndGo()
{
    Street street({0});
    std::vector<bool> inOwnContext;
    street.handover->TraceConnectWithoutContext("Handover",
                                                MakeBoundCallback(&NoteContext, &inOwnContext));
    const Ptr<NetDevice> host = street.core->AddRemoteHost();
    const auto terminal = street.AddTerminal(CreateNodeAt({20, 0, 1}));
    const auto expectService = [&](Ptr<NetDevice> cell) {
        const IrsFdMeter& down = street.Offer(host, terminal);
        const IrsFdMeter& up = street.Offer(terminal, host);
        RunUntil(Simulator::Now().GetSeconds() + 0.6);
        IRS_FD_EXPECT(terminal->GetBaseStation() == cell);
        ExpectAllArrived(down);
        ExpectAllArrived(up);
    };
    const auto addCell = [&](double x) {
        const Ptr<NetDevice> cell = street.AddCell(x);
        street.core->AddBaseStations(cell);
        street.handover->AddBaseStations(cell);
        return cell;
    };
    expectService(street.cells.Get(0));
    const Ptr<NetDevice> near = addCell(25);
    expectService(near);
    street.handover->RemoveBaseStation(near);
    expectService(street.cells.Get(0));
    IRS_FD_EXPECT(inOwnContext == std::vector<bool>(2, true));

    // A cell that just ends, and is the gateway's first.
    const Ptr<NetDevice> far = addCell(42);
    street.cells.Get(0)->Dispose();
    expectService(far);

    // With no cell left, the gateway traces what it drops.
    far->Dispose();
    near->Dispose();
    IrsFdTrafficHelper counter(street.core->GetGateway(), Time(), Seconds(9), 0);
    RunUntil(Simulator::Now().GetSeconds() + 0.1);
    IRS_FD_EXPECT_NEAR(counter.GetNDrops(), 4 * 10, 4);
}

void
CellsReturn()
{
    Street street({0});
    const Ptr<NetDevice> host = street.core->AddRemoteHost();
    const Ptr<NetDevice> cell = street.cells.Get(0);
    const auto terminal = street.AddTerminal(CreateNodeAt({10, 0, 1}));
    street.handover->RemoveBaseStation(cell);
    RunUntil(0.1);
    IRS_FD_EXPECT(!terminal->IsLinkUp());
    IRS_FD_EXPECT_ERROR(street.Attach(CreateNodeAt({5, 0, 1})), "out of service");
    IRS_FD_EXPECT_ERROR(DynamicCast<IrsFdBsNetDevice>(cell)->Attach(terminal), "out of service");

    street.handover->AddBaseStations(cell);
    const IrsFdMeter& down = street.Offer(host, terminal);
    RunUntil(0.7);
    IRS_FD_EXPECT(terminal->GetBaseStation() == cell);
    ExpectAllArrived(down);

    // A newcomer passes over the nearer cells that have gone.
    street.AddCell(15)->Dispose();
    street.cells.Add(street.helper.InstallBaseStation(CreateNodeAt({90, 0, 3}), {}));
    street.handover->RemoveBaseStation(cell);
    IRS_FD_EXPECT(street.Attach(CreateNodeAt({5, 5, 1}))->GetBaseStation() == street.cells.Get(2));
}

void
TerminalsLeave()
{
    Street street({0});
    const Ptr<NetDevice> host = street.core->AddRemoteHost();
    const auto stays = street.AddTerminal(CreateNodeAt({10, 0, 1}));
    const auto detaches = street.AddTerminal(CreateNodeAt({-10, 0, 1}));
    const auto ends = street.AddTerminal(CreateNodeAt({0, 10, 1}));
    const IrsFdMeter& kept = street.Offer(host, stays);
    const IrsFdMeter& lost = street.Offer(host, detaches);
    street.Offer(host, ends);
    street.Offer(ends, host);
    RunUntil(0.05);
    detaches->GetBaseStation()->Detach(detaches);
    ends->Dispose();
    RunUntil(0.6);
    ExpectAllArrived(kept);
    IRS_FD_EXPECT(lost.GetGoodputMbps() == 0 && !detaches->IsLinkUp());
    IRS_FD_EXPECT(street.traffic.back().GetNQueued() == 0 &&
                  street.traffic.back().GetNDrops() == 0);
}

void
NetworksHaveTheirOwnAddresses()
{
    std::array<Street, 2> streets{Street({0}), Street({0})};
    std::vector<const IrsFdMeter*> meters;
    std::vector<Ipv4Address> addresses;
    const auto serve = [&](Street& street) {
        const Ptr<NetDevice> host = street.core->AddRemoteHost();
        const auto terminal = street.AddTerminal(CreateNodeAt({10, 0, 1}));
        meters.push_back(&street.Offer(host, terminal));
        addresses.push_back(IrsFdCoreHelper::GetAddress(terminal));
        addresses.push_back(IrsFdCoreHelper::GetAddress(host));
    };
    serve(streets[0]);
    serve(streets[1]);
    Street chosen({0});
    chosen.core.emplace(chosen.AddCell(12), NetDeviceContainer(), "192.168.4.0", "255.255.255.252");
    chosen.core->SetHostBase("172.16.0.0", "255.255.255.252");
    serve(chosen);
    IRS_FD_EXPECT(addresses == std::vector<Ipv4Address>{"7.0.0.2",
                                                        "1.0.0.2",
                                                        "8.0.0.2",
                                                        "1.0.0.6",
                                                        "192.168.4.2",
                                                        "172.16.0.2"});
    RunUntil(0.6);
    for (const IrsFdMeter* meter : meters)
    {
        ExpectAllArrived(*meter);
    }
    IRS_FD_EXPECT_ERROR(chosen.AddTerminal(CreateNodeAt({9, 0, 1})), "192.168.4.0/30", "0 free");
    IRS_FD_EXPECT_ERROR(chosen.core->AddRemoteHost(), "172.16.0.0/30 is full");
    IRS_FD_EXPECT_ERROR(chosen.core->SetHostBase("172.16.0.1", "255.0.0.0"), "not a subnet");
}

void
TcpDoesAsWellThroughTheGateway()
{
    // The window is several times the cell's queue.
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1448));
    const auto run = [](bool gateway) {
        Network network;
        network.helper.SetQueueAttribute("MaxSize", StringValue("16p"));
        network.SetSize(1, 0, -100);
        network.AddCell({{10, 0, 1}});
        Ptr<NetDevice> source = network.cells[0];
        if (gateway)
        {
            source = IrsFdCoreHelper(source, {network.terminals[0]}).GetGateway();
        }
        IrsFdTrafficHelper traffic(
            NetDeviceContainer(source, NetDeviceContainer(network.terminals[0])),
            Seconds(0.2),
            Seconds(2),
            50);
        const IrsFdMeter& meter = traffic.AddBulkTcp(source, network.terminals[0]);
        network.Run(2);
        IRS_FD_EXPECT(network.txDrops == 0);
        return meter.GetGoodputMbps();
    };
    const double plainMbps = run(false);
    IRS_FD_EXPECT(plainMbps > 5);
    IRS_FD_EXPECT_BETWEEN(run(true) / plainMbps, 0.95, INFINITY);
}

const Suite SUITE("irs-fd-core",
                  {{"terminals and hosts join late", TerminalsAndHostsJoinLate},
                   {"cells come and go", CellsComeAndGo},
                   {"cells return", CellsReturn},
                   {"terminals leave", TerminalsLeave},
                   {"networks have their own addresses", NetworksHaveTheirOwnAddresses},
                   {"TCP does as well through the gateway", TcpDoesAsWellThroughTheGateway}});

} // namespace

} // namespace ns3::irsfd::test::core_suite
