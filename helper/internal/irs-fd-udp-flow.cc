// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-udp-flow.h"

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
        return sizeof ticks;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(ticks);
    }

    void Deserialize(TagBuffer buffer) override
    {
        ticks = buffer.ReadU64();
    }

    void Print(std::ostream& os) const override
    {
        os << "sent=" << TimeStep(ticks);
    }

    uint64_t ticks{0};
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
    // A packet that does not reach the queue is waiting for ARP; more would only pile up.
    const IrsFdTxQueue& queue = *m_device->GetTxQueue();
    for (bool queued = true; queued && m_device->IsReadyFor(m_peer);)
    {
        const uint32_t before = queue.GetNPackets();
        Send();
        queued = queue.GetNPackets() > before;
    }
    Simulator::Schedule(period, &UdpFlow::Saturate, this, period);
}

void
UdpFlow::SaturateFromGateway(Time period)
{
    const Ptr<IrsFdBsNetDevice> cell = m_terminal ? m_terminal->GetBaseStation() : nullptr;
    if (!cell || !cell->IsReadyFor(m_peer))
    {
        Simulator::Schedule(period, &UdpFlow::SaturateFromGateway, this, period);
        return;
    }
    // The packet reaches its queue in an event of this instant, which comes before the next here.
    Send();
    Simulator::ScheduleNow(&UdpFlow::ContinueSaturating,
                           this,
                           period,
                           cell->GetTxQueue()->GetNPackets());
}

void
UdpFlow::ContinueSaturating(Time period, uint32_t queuedBefore)
{
    const Ptr<IrsFdBsNetDevice> cell = m_terminal->GetBaseStation();
    if (cell && cell->GetTxQueue()->GetNPackets() > queuedBefore)
    {
        SaturateFromGateway(period);
        return;
    }
    Simulator::Schedule(period, &UdpFlow::SaturateFromGateway, this, period);
}

void
UdpFlow::SendAtRandom(Ptr<RandomVariableStream> gapSeconds)
{
    Send();
    Simulator::Schedule(m_gaps.Next(gapSeconds->GetValue()),
                        &UdpFlow::SendAtRandom,
                        this,
                        gapSeconds);
}

void
UdpFlow::SendEvery(Time period)
{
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
    const Ptr<Packet> packet = Create<Packet>(m_payloadBytes);
    SentTag tag;
    tag.ticks = Simulator::Now().GetTimeStep();
    packet->AddPacketTag(tag);
    m_meter.AddOfferedBytes(m_payloadBytes);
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
}

} // namespace ns3::irsfd::internal
