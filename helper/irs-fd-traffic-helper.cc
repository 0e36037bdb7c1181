// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-traffic-helper.h"

#include "internal/irs-fd-file-flow.h"
#include "internal/irs-fd-gateway.h"
#include "internal/irs-fd-udp-flow.h"
#include "irs-fd-core-helper.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-net-device.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/queue-disc.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3::irsfd
{

using internal::FileFlow;
using internal::UdpFlow;

namespace
{

constexpr uint16_t FIRST_PORT = 1024;

void
RequireLoad(double loadMbps)
{
    Require(loadMbps >= 0 && std::isfinite(loadMbps),
            "a flow's load is ",
            loadMbps,
            " Mbit/s; it must be finite and not negative");
}

void
SetDefaultUnlessChanged(const std::string& type,
                        const std::string& name,
                        const AttributeValue& value)
{
    TypeId::AttributeInformation attribute;
    TypeId::LookupByName(type).LookupAttributeByName(name, &attribute);
    if (attribute.initialValue == attribute.originalInitialValue)
    {
        Config::SetDefault(type + "::" + name, value);
    }
}

/// The length of a frame, for a source that watches its queue.
Time
GetPumpPeriod(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    const auto radio =
        DynamicCast<IrsFdNetDevice>(DynamicCast<internal::Gateway>(from) ? to : from);
    Require(static_cast<bool>(radio),
            "saturating UDP and FTP model 3 must see their queue, so they start at one of the "
            "module's devices or at the gateway");
    return radio->GetSharedChannel()->GetFrameDuration();
}

void
CountTcpBytes(IrsFdMeter* meter, Ptr<const Packet> packet, const Address& /* from */)
{
    meter->AddBytes(packet->GetSize());
}

} // namespace

void
IrsFdTrafficHelper::SetNetworkDefaults(const IrsFdChannel& channel)
{
    // The queue's own default suits 20,000 symbols a frame: 20 MHz and 1 ms.
    const double scale = channel.GetBandwidthHz() * channel.GetFrameDuration().GetSeconds() / 20000;
    const auto packets = static_cast<uint32_t>(std::clamp(256 * scale, 16.0, 1e5));
    SetDefaultUnlessChanged("ns3::irsfd::IrsFdTxQueue",
                            "MaxSize",
                            QueueSizeValue(QueueSize(QueueSizeUnit::PACKETS, packets)));

    // A window of a full queue, plus what is sent while the ACKs wait their turn.
    const UintegerValue bufferBytes(uint64_t{2048} * packets);
    SetDefaultUnlessChanged("ns3::TcpSocket", "SegmentSize", UintegerValue(1448));
    SetDefaultUnlessChanged("ns3::TcpSocket", "SndBufSize", bufferBytes);
    SetDefaultUnlessChanged("ns3::TcpSocket", "RcvBufSize", bufferBytes);

    SetDefaultUnlessChanged("ns3::ArpL3Protocol",
                            "RequestJitter",
                            StringValue("ns3::ConstantRandomVariable[Constant=0]"));
    SetDefaultUnlessChanged("ns3::ArpCache", "PendingQueueSize", UintegerValue(packets));
}

IrsFdTrafficHelper::IrsFdTrafficHelper(const NetDeviceContainer& devices,
                                       Time start,
                                       Time stop,
                                       int64_t stream)
    : m_devices(devices),
      m_blankMeter(start, stop),
      m_stop(stop),
      m_nextStream(stream)
{
    NodeContainer nodes;
    NetDeviceContainer unaddressed;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        const Ptr<Node> node = *device ? (*device)->GetNode() : nullptr;
        const auto ip = node ? node->GetObject<Ipv4>() : nullptr;
        if (!DynamicCast<IrsFdNetDevice>(*device))
        {
            Require(ip && ip->GetInterfaceForDevice(*device) >= 0,
                    "IrsFdTrafficHelper takes only the devices that IrsFdHelper makes, and others "
                    "that have an address");
            continue;
        }
        if (!ip && std::find(nodes.Begin(), nodes.End(), node) == nodes.End())
        {
            nodes.Add(node);
        }
        if (!ip || ip->GetInterfaceForDevice(*device) < 0)
        {
            unaddressed.Add(*device);
        }
        const auto countDrop = MakeCallback(&IrsFdTrafficHelper::CountDrop, this);
        (*device)->TraceConnectWithoutContext("MacTxDrop", countDrop);
        DynamicCast<IrsFdNetDevice>(*device)->GetPhy()->TraceConnectWithoutContext("PhyRxDrop",
                                                                                   countDrop);
    }
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(Ipv4StaticRoutingHelper());
    internet.Install(nodes);
    m_nextStream += internet.AssignStreams(nodes, m_nextStream);
    Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(unaddressed);
}

IrsFdTrafficHelper::~IrsFdTrafficHelper() = default;

const IrsFdMeter&
IrsFdTrafficHelper::AddSaturatingUdp(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    const Time frame = GetPumpPeriod(from, to);
    UdpFlow& flow = AddUdp(from, to, FULL_PAYLOAD_BYTES);
    Simulator::ScheduleWithContext(from->GetNode()->GetId(),
                                   frame / 2,
                                   &UdpFlow::Saturate,
                                   &flow,
                                   frame);
    return flow.GetMeter();
}

const IrsFdMeter&
IrsFdTrafficHelper::AddFullBuffer(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    const auto sender = DynamicCast<IrsFdTerminalNetDevice>(from);
    const auto receiver = DynamicCast<IrsFdTerminalNetDevice>(to);
    Require(!sender != !receiver, "a full buffer needs a terminal at one of its ends");
    IrsFdMeter& meter = m_meters.emplace_back(MakeMeter());
    const Ptr<IrsFdTerminalNetDevice> terminal = sender ? sender : receiver;
    terminal->SetFullBuffer(sender ? Direction::UPLINK : Direction::DOWNLINK,
                            [&meter](uint32_t bytes) { meter.AddBytes(bytes); });
    return meter;
}

const IrsFdMeter&
IrsFdTrafficHelper::AddPoissonUdp(Ptr<NetDevice> from,
                                  Ptr<NetDevice> to,
                                  double loadMbps,
                                  uint32_t payloadBytes)
{
    RequireLoad(loadMbps);
    UdpFlow& flow = AddUdp(from, to, payloadBytes);
    if (loadMbps > 0)
    {
        const Ptr<RandomVariableStream> gapSeconds = CreatePoissonGaps(loadMbps, payloadBytes);
        Simulator::ScheduleWithContext(from->GetNode()->GetId(),
                                       DrawStart(*gapSeconds),
                                       &UdpFlow::SendAtRandom,
                                       &flow,
                                       gapSeconds);
    }
    return flow.GetMeter();
}

const IrsFdMeter&
IrsFdTrafficHelper::AddPeriodicUdp(Ptr<NetDevice> from,
                                   Ptr<NetDevice> to,
                                   Time period,
                                   uint32_t payloadBytes)
{
    Require(period.IsStrictlyPositive(), "a flow's period must be positive");
    UdpFlow& flow = AddUdp(from, to, payloadBytes);
    const auto startSeconds =
        CreateObjectWithAttributes<UniformRandomVariable>("Max", DoubleValue(period.GetSeconds()));
    startSeconds->SetStream(m_nextStream++);
    Simulator::ScheduleWithContext(from->GetNode()->GetId(),
                                   DrawStart(*startSeconds),
                                   &UdpFlow::SendEvery,
                                   &flow,
                                   period);
    return flow.GetMeter();
}

const IrsFdMeter&
IrsFdTrafficHelper::AddFiles(Ptr<NetDevice> from,
                             Ptr<NetDevice> to,
                             double loadMbps,
                             uint32_t fileBytes)
{
    RequireLoad(loadMbps);
    Require(fileBytes > 0, "a file needs at least one byte");
    IrsFdMeter& meter = m_meters.emplace_back(MakeMeter());
    if (loadMbps > 0)
    {
        FileFlow& flow =
            *m_fileFlows.emplace_back(std::make_unique<FileFlow>(from->GetNode(),
                                                                 to->GetNode(),
                                                                 AllocateSink(from, to),
                                                                 fileBytes,
                                                                 meter));
        const Ptr<RandomVariableStream> gapSeconds = CreatePoissonGaps(loadMbps, fileBytes);
        Simulator::ScheduleWithContext(from->GetNode()->GetId(),
                                       DrawStart(*gapSeconds),
                                       &FileFlow::RequestAtRandom,
                                       &flow,
                                       gapSeconds);
        Simulator::Schedule(m_stop - Simulator::Now(), &FileFlow::CountUnfinished, &flow);
    }
    return meter;
}

const IrsFdMeter&
IrsFdTrafficHelper::AddFtp3(Ptr<NetDevice> from,
                            Ptr<NetDevice> to,
                            double loadMbps,
                            uint32_t fileBytes)
{
    RequireLoad(loadMbps);
    Require(fileBytes > 0, "a file needs at least one byte");
    const Time frame = GetPumpPeriod(from, to);
    UdpFlow& flow = AddUdp(from, to, FULL_PAYLOAD_BYTES);
    if (loadMbps > 0)
    {
        const Ptr<RandomVariableStream> gapSeconds = CreatePoissonGaps(loadMbps, fileBytes);
        Simulator::ScheduleWithContext(from->GetNode()->GetId(),
                                       DrawStart(*gapSeconds),
                                       &UdpFlow::RequestAtRandom,
                                       &flow,
                                       fileBytes,
                                       gapSeconds,
                                       frame);
        Simulator::Schedule(m_stop - Simulator::Now(), &UdpFlow::CountUnfinished, &flow);
    }
    return flow.GetMeter();
}

const IrsFdMeter&
IrsFdTrafficHelper::AddBulkTcp(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    IrsFdMeter& meter = m_meters.emplace_back(MakeMeter());
    const Address address = AllocateSink(from, to);
    const ApplicationContainer sink =
        PacketSinkHelper("ns3::TcpSocketFactory", address).Install(to->GetNode());
    sink.Get(0)->TraceConnectWithoutContext("Rx", MakeBoundCallback(&CountTcpBytes, &meter));
    BulkSendHelper source("ns3::TcpSocketFactory", address);
    source.SetAttribute("SendSize", UintegerValue(16384));
    source.Install(from->GetNode());
    return meter;
}

IrsFdMeter
IrsFdTrafficHelper::MakeMeter() const
{
    return m_blankMeter;
}

uint64_t
IrsFdTrafficHelper::GetNDrops() const
{
    uint64_t drops = m_deviceDrops;
    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        const auto control = (*device)->GetNode()->GetObject<TrafficControlLayer>();
        if (const Ptr<QueueDisc> disc = control->GetRootQueueDiscOnDevice(*device))
        {
            drops += disc->GetStats().nTotalDroppedPackets;
        }
    }
    return drops;
}

uint64_t
IrsFdTrafficHelper::GetNQueued() const
{
    uint64_t packets = 0;
    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        const auto radio = DynamicCast<IrsFdNetDevice>(*device);
        packets += radio ? radio->GetTxQueue()->GetNPackets() : 0;
    }
    return packets;
}

Ptr<RandomVariableStream>
IrsFdTrafficHelper::CreatePoissonGaps(double loadMbps, uint32_t bytes)
{
    const auto gapSeconds =
        CreateObjectWithAttributes<ExponentialRandomVariable>("Mean",
                                                              DoubleValue(8e-6 * bytes / loadMbps));
    gapSeconds->SetStream(m_nextStream++);
    return gapSeconds;
}

Time
IrsFdTrafficHelper::DrawStart(RandomVariableStream& seconds) const
{
    // The gaps of a tiny load would overflow a Time.
    return Seconds(std::min(seconds.GetValue(), m_stop.GetSeconds() + 1));
}

UdpFlow&
IrsFdTrafficHelper::AddUdp(Ptr<NetDevice> from, Ptr<NetDevice> to, uint32_t payloadBytes)
{
    constexpr uint32_t MAX_PAYLOAD_BYTES = 65507;
    Require(payloadBytes > 0 && payloadBytes <= MAX_PAYLOAD_BYTES,
            "a UDP payload is ",
            payloadBytes,
            " bytes; it must be from 1 to ",
            MAX_PAYLOAD_BYTES);
    IrsFdMeter& meter = m_meters.emplace_back(MakeMeter());
    return *m_udpFlows.emplace_back(
        std::make_unique<UdpFlow>(from, to, AllocateSink(from, to), payloadBytes, meter));
}

Address
IrsFdTrafficHelper::AllocateSink(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    const auto isKnown = [this](Ptr<NetDevice> device) {
        return std::find(m_devices.Begin(), m_devices.End(), device) != m_devices.End();
    };
    Require(isKnown(from) && isKnown(to) && from != to,
            "a flow needs two of the devices that IrsFdTrafficHelper was given");
    return InetSocketAddress(IrsFdCoreHelper::GetAddress(to),
                             FIRST_PORT + m_sinkCounts[to->GetNode()->GetId()]++);
}

void
IrsFdTrafficHelper::CountDrop(Ptr<const Packet> /* packet */)
{
    ++m_deviceDrops;
}

} // namespace ns3::irsfd
