// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/integer.h"
#include "ns3/irs-fd-core-helper.h"
#include "ns3/irs-fd-handover.h"
#include "ns3/irs-fd-surface-helper.h"
#include "ns3/irs-fd-traffic-helper.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/pointer.h"

namespace ns3::irsfd::test::order_suite
{

namespace
{

enum class Stop
{
    FIRST,
    LAST,
    LATER,
    NEVER
};

/// The UPT and the files' delay of two overloaded users.
std::array<double, 2>
MeterFiles(Stop order)
{
    const Time stop = Seconds(0.5);
    if (order == Stop::FIRST)
    {
        Simulator::Stop(stop);
    }
    Network network;
    network.SetSize(1, 0, -100);
    network.AddCell({{20, 0, 1}, {-20, 0, 1}});
    IrsFdTrafficHelper traffic(network.devices, Time(), stop, 50);
    const IrsFdMeter& udp = traffic.AddFtp3(network.cells[0], network.terminals[0], 20, 50000);
    const IrsFdMeter& tcp = traffic.AddFiles(network.cells[0], network.terminals[1], 20, 50000);
    if (order == Stop::LAST || order == Stop::LATER)
    {
        Simulator::Stop(order == Stop::LAST ? stop : stop + Seconds(0.3));
    }
    Simulator::Run();
    return {udp.GetPerceivedMbps(), tcp.GetMeanDelayMs()};
}

void
UnfinishedFilesCountWheneverTheStopComes()
{
    const std::array<double, 2> expected = MeterFiles(Stop::LAST);
    IRS_FD_EXPECT(expected[0] > 0 && expected[1] > 100);
    for (const Stop order : {Stop::FIRST, Stop::LATER, Stop::NEVER})
    {
        const Context context("order ", static_cast<int>(order));
        IRS_FD_EXPECT(MeterFiles(order) == expected);
    }
}

void
FailIfLate(const FrameReport& /* report */)
{
    Require(Simulator::Now() < Seconds(20), "the run does not end");
}

void
FlowsOutliveTheMetersOnlyForAStop()
{
    for (const double stopS : {0.0, 0.7})
    {
        const Context context("stop at ", stopS);
        Network network;
        network.SetSize(2, 0, -100);
        network.AddCell({{10, 0, 1}, {-10, 0, 1}, {0, 10, 1}});
        const NetDeviceContainer cell(network.cells[0]);
        NetDeviceContainer ends;
        for (const auto& terminal : network.terminals)
        {
            ends.Add(terminal);
        }
        const Ptr<NetDevice> gateway = IrsFdCoreHelper(cell, ends).GetGateway();
        CreateObject<IrsFdHandover>()->Install(cell, ends);
        network.cells[0]->TraceConnectWithoutContext("Frame", MakeCallback(&FailIfLate));
        IrsFdTrafficHelper traffic({ends, gateway}, Time(), Seconds(0.1), 50);
        traffic.AddSaturatingUdp(gateway, ends.Get(0));
        traffic.AddPoissonUdp(gateway, ends.Get(1), 1);
        traffic.AddPeriodicUdp(ends.Get(1), gateway, MilliSeconds(5), 100);
        traffic.AddBulkTcp(gateway, ends.Get(2));
        traffic.AddFullBuffer(ends.Get(0), gateway);
        if (stopS > 0)
        {
            network.Run(stopS);
            IRS_FD_EXPECT(network.frames.size() >= 700 && !network.frames.back().dl.empty());
        }
        Simulator::Run();
        IRS_FD_EXPECT_BETWEEN(network.frames.back().frame, 1000 * stopS, 1000 * stopS + 1500);
        IRS_FD_EXPECT(traffic.GetNQueued() == 0);
    }
}

void
CountAim(int* aims, const std::vector<double>&, const std::vector<double>&)
{
    Require(++*aims < 1000, "the run does not end");
}

void
DoNothing()
{
}

void
RecurringWorkKeepsNoRunGoing()
{
    Network network;
    const Ptr<Object> fading = ObjectFactory("ns3::JakesPropagationLossModel").Create();
    network.helper.GetChannel()->SetAttribute("PropagationLossModel", PointerValue(fading));
    network.AddCell({{10, 0, 1}});
    CreateObject<IrsFdHandover>()->Install({network.cells[0]}, {network.terminals[0]});
    std::array<IrsFdSurfaceHelper, 3> helpers;
    int aims = 0;
    for (IrsFdSurfaceHelper& helper : helpers)
    {
        const auto channel = CreateObject<MultiModelSpectrumChannel>();
        channel->AddPropagationLossModel(CreateObject<FriisPropagationLossModel>());
        helper.AddSurface({1, 1, 1}, "Elements", UintegerValue(2));
        helper.GetController()->Serve(network.cells[0]->GetNode(), network.terminals[0]->GetNode());
        helper.GetController()->TraceConnectWithoutContext("Aim",
                                                           MakeBoundCallback(&CountAim, &aims));
        helper.Install(channel, 1e9);
    }
    Simulator::Schedule(Seconds(0.95), &DoNothing);
    Simulator::Run();
    IRS_FD_EXPECT_BETWEEN(Simulator::Now().GetSeconds(), 0.95, 1);
    IRS_FD_EXPECT_BETWEEN(aims, 30, 33);
    fading->Dispose(); // It holds references to itself
}

void
AFullBufferMayComeBeforeTheNumerology()
{
    Network network;
    network.AddCell({{10, 0, 1}});
    uint64_t bytes = 0;
    network.terminals[0]->SetFullBuffer(DL, [&bytes](uint32_t more) { bytes += more; });
    network.helper.GetChannel()->SetAttribute("Bandwidth", DoubleValue(5e6));
    network.helper.GetChannel()->GetCarrier()->SetAttribute("Numerology", IntegerValue(1));
    network.Run(0.0022);
    IRS_FD_EXPECT(network.frames.size() == 5 && bytes > 0);
}

/// All that SetNetworkDefaults() sets, after a call for a bandwidth.
std::string
GetNetworkDefaults(double bandwidthHz)
{
    const Ptr<IrsFdChannel> channel = IrsFdHelper().GetChannel();
    channel->SetAttribute("Bandwidth", DoubleValue(bandwidthHz));
    IrsFdTrafficHelper::SetNetworkDefaults(*channel);
    std::string text;
    for (const auto& [type, name] : {std::pair("ns3::irsfd::IrsFdTxQueue", "MaxSize"),
                                     {"ns3::TcpSocket", "SegmentSize"},
                                     {"ns3::TcpSocket", "RcvBufSize"},
                                     {"ns3::ArpL3Protocol", "RequestJitter"}})
    {
        TypeId::AttributeInformation info;
        TypeId::LookupByName(type).LookupAttributeByName(name, &info);
        const auto pointer = DynamicCast<const PointerValue>(info.initialValue);
        text += (pointer ? pointer->GetObject()->GetInstanceTypeId().GetName()
                         : info.initialValue->SerializeToString(info.checker)) +
                ' ';
    }
    return text;
}

void
OnlyAUsersChoiceOutlastsTheNetworkDefaults()
{
    const std::string expected = "512p 1448 1048576 ns3::ConstantRandomVariable ";
    GetNetworkDefaults(1e6);
    IRS_FD_EXPECT(GetNetworkDefaults(40e6) == expected);

    // As a file that ConfigStore saved would do.
    Config::Reset();
    for (const char* name :
         {"ns3::irsfd::IrsFdTxQueue", "ns3::TcpSocket", "ns3::ArpCache", "ns3::ArpL3Protocol"})
    {
        const TypeId type = TypeId::LookupByName(name);
        for (size_t n = 0; n < type.GetAttributeN(); ++n)
        {
            const TypeId::AttributeInformation info = type.GetAttribute(n);
            if (info.name != "CacheList")
            {
                Config::SetDefault(type.GetAttributeFullName(n),
                                   StringValue(info.initialValue->SerializeToString(info.checker)));
            }
        }
    }
    IRS_FD_EXPECT(GetNetworkDefaults(40e6) == expected);

    // Even ns-3's own value is a choice, if it is set alone.
    Config::Reset();
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(536));
    GetNetworkDefaults(1e6);
    Config::SetDefault("ns3::irsfd::IrsFdTxQueue::MaxSize", StringValue("16p"));
    IRS_FD_EXPECT(GetNetworkDefaults(40e6) == "16p 536 1048576 ns3::ConstantRandomVariable ");
}

const Suite SUITE(
    "irs-fd-order",
    {{"unfinished files count whenever the stop comes", UnfinishedFilesCountWheneverTheStopComes},
     {"flows outlive the meters only for a stop", FlowsOutliveTheMetersOnlyForAStop},
     {"recurring work keeps no run going", RecurringWorkKeepsNoRunGoing},
     {"a full buffer may come before the numerology", AFullBufferMayComeBeforeTheNumerology},
     {"only a user's choice outlasts the network defaults",
      OnlyAUsersChoiceOutlastsTheNetworkDefaults}});

} // namespace

} // namespace ns3::irsfd::test::order_suite
