// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-udp-flow.h"

#include "ns3/irs-fd-error.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::irsfd::internal
{

namespace
{

/// Carries a packet's sending time to its sink.
class SentTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::irsfd::internal::SentTag").SetParent<Tag>().AddConstructor<SentTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof ticks + sizeof end;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(ticks);
        buffer.WriteU64(end);
    }

    void Deserialize(TagBuffer buffer) override
    {
        ticks = buffer.ReadU64();
        end = buffer.ReadU64();
    }

    void Print(std::ostream& os) const override
    {
        os << "sent=" << TimeStep(ticks);
    }

    uint64_t ticks{0};
    uint64_t end{0}; ///< The place of its last byte among all that its flow sends
};

} // namespace

UdpFlow::UdpFlow(Ptr<NetDevice> from,
                 Ptr<NetDevice> to,
                 const Address& sink,
                 uint32_t payloadBytes,
                 IrsFdMeter& meter)
    : m_device(DynamicCast<IrsFdNetDevice>(from)),
      m_terminal(DynamicCast<IrsFdTerminalNetDevice>(to)),
      m_peer(Mac48Address::ConvertFrom(to->GetAddress())),
      m_source(Socket::CreateSocket(from->GetNode(), UdpSocketFactory::GetTypeId())),
      m_payloadBytes(payloadBytes),
      m_meter(meter)
{
    m_source->Connect(sink);
    const Ptr<Socket> receiver = Socket::CreateSocket(to->GetNode(), UdpSocketFactory::GetTypeId());
    receiver->Bind(sink);
    receiver->SetRecvCallback(MakeCallback(&UdpFlow::Receive, this));
}

void
UdpFlow::Saturate(Time period)
{
    if (const Ptr<IrsFdNetDevice> device = FindQueue())
    {
        // It fills the queue at once, so time and memory grow with the limit.
        constexpr uint32_t MOST_PACKETS = 1000000;
        QueueSizeValue limit;
        device->GetTxQueue()->GetAttribute("MaxSize", limit);
        const bool inPackets = limit.Get().GetUnit() == QueueSizeUnit::PACKETS;
        const uint32_t packets = limit.Get().GetValue() / (inPackets ? 1 : m_payloadBytes);
        Require(packets <= MOST_PACKETS,
                "IrsFdTxQueue::MaxSize holds ",
                packets,
                " packets, but saturating UDP can fill at most ",
                MOST_PACKETS,
                "; lower it, or use a full buffer");
    }
    m_endless = true;
    Pump(period);
}

void
UdpFlow::RequestAtRandom(uint32_t fileBytes, Ptr<RandomVariableStream> gapSeconds, Time period)
{
    if (IsOver())
    {
        return;
    }
    m_requestedBytes += fileBytes;
    m_files.push_back({Simulator::Now(), m_requestedBytes, 0});
    m_meter.AddOfferedBytes(fileBytes);
    if (!m_pumping)
    {
        Pump(period);
    }
    Simulator::Schedule(m_gaps.Next(gapSeconds->GetValue()),
                        &UdpFlow::RequestAtRandom,
                        this,
                        fileBytes,
                        gapSeconds,
                        period);
}

void
UdpFlow::CountUnfinished()
{
    for (const File& file : m_files)
    {
        m_meter.AddFile(file.arrivedBytes, file.requested);
    }
    m_filesCounted = true;
}

Ptr<IrsFdNetDevice>
UdpFlow::FindQueue() const
{
    if (m_device || !m_terminal)
    {
        return m_device;
    }
    return m_terminal->GetBaseStation();
}

void
UdpFlow::End()
{
    m_ended = true;
}

bool
UdpFlow::IsOver() const
{
    return m_ended || (m_device && !m_device->GetSharedChannel());
}

bool
UdpFlow::HasData() const
{
    return !IsOver() && (m_endless || m_sentBytes < m_requestedBytes);
}

void
UdpFlow::Pump(Time period)
{
    // A packet that does not reach the queue is waiting for ARP; more would only pile up.
    const Ptr<IrsFdNetDevice> device = FindQueue();
    for (bool queued = true; queued && HasData() && device && device->IsReadyFor(m_peer);)
    {
        const uint32_t before = device->GetTxQueue()->GetNPackets();
        Send();
        if (!m_device)
        {
            m_pumping = true;
            Simulator::ScheduleNow(&UdpFlow::Resume, this, period, before);
            return;
        }
        queued = device->GetTxQueue()->GetNPackets() > before;
    }
    m_pumping = HasData();
    if (m_pumping)
    {
        Simulator::Schedule(period, &UdpFlow::Pump, this, period);
    }
}

void
UdpFlow::Resume(Time period, uint32_t queuedBefore)
{
    const Ptr<IrsFdNetDevice> device = FindQueue();
    if (device && device->GetTxQueue()->GetNPackets() > queuedBefore)
    {
        Pump(period);
        return;
    }
    Simulator::Schedule(period, &UdpFlow::Pump, this, period);
}

void
UdpFlow::SendAtRandom(Ptr<RandomVariableStream> gapSeconds)
{
    if (IsOver())
    {
        return;
    }
    Send();
    Simulator::Schedule(m_gaps.Next(gapSeconds->GetValue()),
                        &UdpFlow::SendAtRandom,
                        this,
                        gapSeconds);
}

void
UdpFlow::SendEvery(Time period)
{
    if (IsOver())
    {
        return;
    }
    Send();
    Simulator::Schedule(period, &UdpFlow::SendEvery, this, period);
}

const IrsFdMeter&
UdpFlow::GetMeter() const
{
    return m_meter;
}

void
UdpFlow::Send()
{
    const auto file = std::find_if(m_files.begin(), m_files.end(), [this](const File& one) {
        return one.end > m_sentBytes;
    });
    const bool ofFile = file != m_files.end();
    const Ptr<Packet> packet = Create<Packet>(
        ofFile ? std::min<uint64_t>(m_payloadBytes, file->end - m_sentBytes) : m_payloadBytes);
    m_sentBytes += packet->GetSize();
    SentTag tag;
    tag.ticks = (ofFile ? file->requested : Simulator::Now()).GetTimeStep();
    tag.end = m_sentBytes;
    packet->AddPacketTag(tag);
    m_meter.AddOfferedBytes(ofFile ? 0 : m_payloadBytes);
    m_source->Send(packet);
}

void
UdpFlow::Receive(Ptr<Socket> socket)
{
    const Ptr<Packet> packet = socket->Recv();
    SentTag tag;
    packet->PeekPacketTag(tag);
    m_meter.AddBytes(packet->GetSize());
    m_meter.AddDelay(Simulator::Now() - TimeStep(tag.ticks));

    // Packets come in order, so a file is over once its last byte or any later one has come.
    for (bool counted = false; !counted && !m_files.empty();)
    {
        File& file = m_files.front();
        counted = tag.end <= file.end;
        file.arrivedBytes += counted ? packet->GetSize() : 0;
        if (tag.end >= file.end)
        {
            if (!m_filesCounted)
            {
                m_meter.AddFile(file.arrivedBytes, file.requested);
            }
            m_files.pop_front();
        }
    }
}

} // namespace ns3::irsfd::internal
