// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-traffic-helper.h"

#include "../model/simulator/detail/irs-fd-background.h"
#include "../model/simulator/detail/irs-fd-checks.h"
#include "../model/simulator/detail/irs-fd-script-events.h"
#include "internal/irs-fd-defaults.h"
#include "internal/irs-fd-file-flow.h"
#include "internal/irs-fd-gateway.h"
#include "internal/irs-fd-ip-stack.h"
#include "internal/irs-fd-udp-flow.h"
#include "irs-fd-core-helper.h"

#include "ns3/bulk-send-helper.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-net-device.h"
#include "ns3/log.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/queue-disc.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <utility>

namespace ns3::irsfd
{

NS_LOG_COMPONENT_DEFINE("IrsFdTrafficHelper");

using internal::FileFlow;
using internal::SetDefaultUnlessChosen;
using internal::UdpFlow;

namespace
{

/// The ports that the sinks on a node have taken, whichever helper made them.
class SinkPorts : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::irsfd::internal::SinkPorts").SetParent<Object>().HideFromDocumentation();
        return tid;
    }

    static uint16_t Take(Ptr<Node> node)
    {
        if (!node->GetObject<SinkPorts>())
        {
            node->AggregateObject(CreateObject<SinkPorts>());
        }
        uint32_t& next = node->GetObject<SinkPorts>()->m_next;
        Require(next <= UINT16_MAX,
                "node ",
                node->GetId(),
                " receives ",
                next - FIRST_PORT,
                " flows, and has no port for more");
        return next++;
    }

  private:
    static constexpr uint32_t FIRST_PORT = 1024;

    uint32_t m_next{FIRST_PORT};
};

/// @param unit what the load is made of, in the plural
void
RequireLoad(double loadMbps, uint32_t bytes, const char* unit)
{
    Require(loadMbps >= 0 && std::isfinite(loadMbps),
            "a flow's load is ",
            loadMbps,
            " Mbit/s; it must be finite and not negative");
    const double perSecond = bytes > 0 ? loadMbps / (8e-6 * bytes) : 0;
    Require(perSecond <= internal::MAX_RATE_PER_S,
            "a load of ",
            loadMbps,
            " Mbit/s in ",
            unit,
            " of ",
            bytes,
            " bytes is ",
            perSecond,
            " of them a second; the limit is ",
            internal::MAX_RATE_PER_S);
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
    SetDefaultUnlessChosen("ns3::irsfd::IrsFdTxQueue",
                           "MaxSize",
                           QueueSizeValue(QueueSize(QueueSizeUnit::PACKETS, packets)));

    // A window of a full queue, plus what is sent while the ACKs wait their turn.
    const UintegerValue bufferBytes(uint64_t{2048} * packets);
    SetDefaultUnlessChosen("ns3::TcpSocket", "SegmentSize", UintegerValue(1448));
    SetDefaultUnlessChosen("ns3::TcpSocket", "SndBufSize", bufferBytes);
    SetDefaultUnlessChosen("ns3::TcpSocket", "RcvBufSize", bufferBytes);

    SetDefaultUnlessChosen("ns3::ArpL3Protocol",
                           "RequestJitter",
                           StringValue("ns3::ConstantRandomVariable[Constant=0]"));
    SetDefaultUnlessChosen("ns3::ArpCache", "PendingQueueSize", UintegerValue(packets));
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
        const auto countDrop = MakeCallback(&IrsFdTrafficHelper::CountDrop, this);
        if (!node || !DynamicCast<IrsFdNetDevice>(*device))
        {
            Require(ip && ip->GetInterfaceForDevice(*device) >= 0,
                    "IrsFdTrafficHelper takes only the devices that IrsFdHelper makes, and others "
                    "that have an address");
            if (DynamicCast<internal::Gateway>(*device))
            {
                (*device)->TraceConnectWithoutContext("MacTxDrop", countDrop);
            }
            continue;
        }
        if (!ip || ip->GetInterfaceForDevice(*device) < 0)
        {
            unaddressed.Add(*device);
        }
        if (internal::InstallStack(node))
        {
            nodes.Add(node);
        }
        (*device)->TraceConnectWithoutContext("MacTxDrop", countDrop);
        DynamicCast<IrsFdNetDevice>(*device)->GetPhy()->TraceConnectWithoutContext("PhyRxDrop",
                                                                                   countDrop);
    }
    m_nextStream += InternetStackHelper().AssignStreams(nodes, m_nextStream);
    internal::AssignAddresses(unaddressed, "10.0.0.0", "255.0.0.0");
}

IrsFdTrafficHelper::~IrsFdTrafficHelper()
{
    internal::CancelInBackground(this);
}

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
    IrsFdMeter& meter = AddMeter();
    const Ptr<IrsFdTerminalNetDevice> terminal = sender ? sender : receiver;
    const Direction direction = sender ? Direction::UPLINK : Direction::DOWNLINK;
    terminal->SetFullBuffer(direction, [&meter](uint32_t bytes) { meter.AddBytes(bytes); });
    m_flowEnds.emplace_back([terminal, direction] { terminal->ClearFullBuffer(direction); });
    return meter;
}

const IrsFdMeter&
IrsFdTrafficHelper::AddPoissonUdp(Ptr<NetDevice> from,
                                  Ptr<NetDevice> to,
                                  double loadMbps,
                                  uint32_t payloadBytes)
{
    RequireLoad(loadMbps, payloadBytes, "packets");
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
    internal::RequirePeriod("a flow's period", period);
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
    RequireLoad(loadMbps, fileBytes, "files");
    Require(fileBytes > 0, "a file needs at least one byte");
    IrsFdMeter& meter = AddMeter();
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
        ScheduleAtStop([&flow] { flow.CountUnfinished(); });
        m_flowEnds.emplace_back([&flow] { flow.End(); });
    }
    return meter;
}

const IrsFdMeter&
IrsFdTrafficHelper::AddFtp3(Ptr<NetDevice> from,
                            Ptr<NetDevice> to,
                            double loadMbps,
                            uint32_t fileBytes)
{
    RequireLoad(loadMbps, fileBytes, "files");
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
        ScheduleAtStop([&flow] { flow.CountUnfinished(); });
    }
    return flow.GetMeter();
}

const IrsFdMeter&
IrsFdTrafficHelper::AddBulkTcp(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    IrsFdMeter& meter = AddMeter();
    const Address address = AllocateSink(from, to);
    const ApplicationContainer sink =
        PacketSinkHelper("ns3::TcpSocketFactory", address).Install(to->GetNode());
    sink.Get(0)->TraceConnectWithoutContext("Rx", MakeBoundCallback(&CountTcpBytes, &meter));
    BulkSendHelper source("ns3::TcpSocketFactory", address);
    source.SetAttribute("SendSize", UintegerValue(16384));
    m_flowEnds.emplace_back([sender = source.Install(from->GetNode()).Get(0)] {
        sender->SetAttribute("MaxBytes", UintegerValue(1)); // It has sent more, so it sends no more
    });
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
        const Ptr<Node> node = (*device)->GetNode(); // Null once it is disposed of
        const auto control = node ? node->GetObject<TrafficControlLayer>() : nullptr;
        if (const auto disc = control ? control->GetRootQueueDiscOnDevice(*device) : nullptr)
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
        packets += radio && radio->GetTxQueue() ? radio->GetTxQueue()->GetNPackets() : 0;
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

IrsFdMeter&
IrsFdTrafficHelper::AddMeter()
{
    // A script that wants the last frame's packets stops one step after the meters.
    const Time delay = Max(m_stop - Simulator::Now(), Time()) + TimeStep(2);
    internal::ScheduleInBackground(this, delay, [this] { EndFlowsIfUnbounded(); });
    return m_meters.emplace_back(MakeMeter());
}

void
IrsFdTrafficHelper::ScheduleAtStop(std::function<void()> action) const
{
    // Events of one instant run in the order in which they were scheduled, so this is a step early.
    if (m_stop > Simulator::Now())
    {
        internal::ScheduleOnNode(Simulator::GetContext(),
                                 m_stop - TimeStep(1) - Simulator::Now(),
                                 std::move(action));
    }
}

void
IrsFdTrafficHelper::EndFlowsIfUnbounded()
{
    constexpr int64_t LEAST_WAIT_MS = 100; // Looking is slow
    if (const std::optional<Time> last = internal::FindLastScriptEvent())
    {
        const Time wait = Max(*last + TimeStep(1) - Simulator::Now(), MilliSeconds(LEAST_WAIT_MS));
        internal::ScheduleInBackground(this, wait, [this] { EndFlowsIfUnbounded(); });
        return;
    }
    NS_LOG_INFO("the meters have stopped and the script waits for nothing, so " << m_flowEnds.size()
                                                                                << " flows end");
    for (const std::function<void()>& end : std::exchange(m_flowEnds, {}))
    {
        end();
    }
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
    IrsFdMeter& meter = AddMeter();
    UdpFlow& flow = *m_udpFlows.emplace_back(
        std::make_unique<UdpFlow>(from, to, AllocateSink(from, to), payloadBytes, meter));
    m_flowEnds.emplace_back([&flow] { flow.End(); });
    return flow;
}

Address
IrsFdTrafficHelper::AllocateSink(Ptr<NetDevice> from, Ptr<NetDevice> to)
{
    const auto isKnown = [this](Ptr<NetDevice> device) {
        return std::find(m_devices.Begin(), m_devices.End(), device) != m_devices.End();
    };
    Require(isKnown(from) && isKnown(to) && from != to,
            "a flow needs two of the devices that IrsFdTrafficHelper was given");
    return InetSocketAddress(IrsFdCoreHelper::GetAddress(to), SinkPorts::Take(to->GetNode()));
}

void
IrsFdTrafficHelper::CountDrop(Ptr<const Packet> /* packet */)
{
    ++m_deviceDrops;
}

} // namespace ns3::irsfd
