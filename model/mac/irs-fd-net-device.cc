// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-net-device.h"

#include "detail/irs-fd-address-resolution.h"
#include "internal/frame/irs-fd-frame-clock.h"
#include "internal/harq/irs-fd-flow.h"

#include "ns3/ethernet-header.h"
#include "ns3/irs-fd-error.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

namespace ns3::irsfd
{

NS_LOG_COMPONENT_DEFINE("IrsFdNetDevice");
NS_OBJECT_ENSURE_REGISTERED(IrsFdNetDevice);

TypeId
IrsFdNetDevice::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::irsfd::IrsFdNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("IrsFd")
            .AddAttribute("Mtu",
                          "The largest payload, in bytes.",
                          UintegerValue(1500),
                          MakeUintegerAccessor(&IrsFdNetDevice::SetMtu, &IrsFdNetDevice::GetMtu),
                          MakeUintegerChecker<uint16_t>(1))
            .AddAttribute("Phy",
                          "The radio.",
                          PointerValue(),
                          MakePointerAccessor(&IrsFdNetDevice::m_phy),
                          MakePointerChecker<IrsFdPhy>())
            .AddAttribute(
                "TxQueue",
                "The transmit queues.",
                PointerValue(),
                MakePointerAccessor(&IrsFdNetDevice::SetTxQueue, &IrsFdNetDevice::GetTxQueue),
                MakePointerChecker<IrsFdTxQueue>())
            .AddTraceSource(
                "MacTx",
                "A packet is handed over for sending, by the layer above or for relaying.",
                MakeTraceSourceAccessor(&IrsFdNetDevice::m_macTxTrace),
                "ns3::Packet::TracedCallback")
            .AddTraceSource(
                "MacTxDrop",
                "A packet is dropped: it is too large or too old, its queue is full, or "
                "its terminal is not attached.",
                MakeTraceSourceAccessor(&IrsFdNetDevice::m_macTxDropTrace),
                "ns3::Packet::TracedCallback")
            .AddTraceSource("MacRx",
                            "A packet is passed to the layer above.",
                            MakeTraceSourceAccessor(&IrsFdNetDevice::m_macRxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("MacPromiscRx",
                            "A packet is passed to a promiscuous receiver.",
                            MakeTraceSourceAccessor(&IrsFdNetDevice::m_macPromiscRxTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("MacRxDrop",
                            "A received packet is for no device in the cell.",
                            MakeTraceSourceAccessor(&IrsFdNetDevice::m_macRxDropTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Sniffer",
                            "A packet is sent, or received for this device.",
                            MakeTraceSourceAccessor(&IrsFdNetDevice::m_snifferTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("PromiscSniffer",
                            "A packet is sent or received.",
                            MakeTraceSourceAccessor(&IrsFdNetDevice::m_promiscSnifferTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

void
IrsFdNetDevice::DoDispose()
{
    NS_LOG_FUNCTION(this);
    m_node = nullptr;
    m_channel = nullptr;
    m_view = nullptr;
    if (m_phy)
    {
        m_phy->SetChannel(nullptr);
    }
    m_phy = nullptr;
    m_txQueue = nullptr;
    m_receiveCallback.Nullify();
    m_promiscCallback.Nullify();
    m_linkChangeCallbacks = {};
    NetDevice::DoDispose();
}

void
IrsFdNetDevice::Join(Ptr<IrsFdChannel> channel, uint32_t peers)
{
    NS_LOG_FUNCTION(this << channel << peers);
    Require(!m_channel, "the device is already on a channel");
    Require(channel && m_node && m_phy && m_txQueue,
            "a device needs a node, a Phy, a TxQueue and a channel");
    m_channel = channel->GetShared();
    m_channel->AddDevice(this);
    m_phy->SetChannel(m_channel);
    const auto gates =
        CreateObjectWithAttributes<NetDeviceQueueInterface>("NTxQueues", UintegerValue(peers + 1));
    gates->SetSelectQueueCallback([this](Ptr<QueueItem> item) -> std::size_t {
        const auto* addressed = dynamic_cast<const QueueDiscItem*>(PeekPointer(item));
        return !addressed || internal::IsAddressResolution(*addressed)
                   ? internal::OPEN_GATE
                   : FindGate(Mac48Address::ConvertFrom(addressed->GetAddress()));
    });
    AggregateObject(gates);
}

internal::Port
IrsFdNetDevice::GetPort()
{
    const Ptr<IrsFdNetDevice> self(this);
    return {m_node->GetId(),
            [self](Ptr<const Packet> packet) { self->NotifyTxBegin(packet); },
            [self](Ptr<const Packet> packet, const char* reason) {
                self->NotifyTxDrop(packet, reason);
            },
            [self](Ptr<const Packet> packet) { self->NotifyRxDrop(packet); },
            [self](Ptr<Packet> packet) { self->Receive(packet); },
            [self] { return self->m_handedPackets; }};
}

Ptr<internal::Outbox>
IrsFdNetDevice::MakeOutbox(uint32_t gate)
{
    const Ptr<NetDeviceQueue> queue = GetObject<NetDeviceQueueInterface>()->GetTxQueue(gate);
    return Create<internal::Outbox>(GetPort(),
                                    internal::Fifo(m_txQueue, queue, m_mtu + HEADER_BYTES));
}

bool
IrsFdNetDevice::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    return SendFrom(packet, m_address, destination, protocol);
}

bool
IrsFdNetDevice::SendFrom(Ptr<Packet> packet,
                         const Address& source,
                         const Address& destination,
                         uint16_t protocol)
{
    NS_LOG_FUNCTION(this << packet << source << destination << protocol);
    const Envelope envelope{Mac48Address::ConvertFrom(source),
                            Mac48Address::ConvertFrom(destination),
                            protocol};
    EthernetHeader header(false);
    header.SetSource(envelope.source);
    header.SetDestination(envelope.destination);
    header.SetLengthType(protocol);
    packet->AddHeader(header);
    ++m_handedPackets;
    m_macTxTrace(packet);
    if (packet->GetSize() > m_mtu + HEADER_BYTES)
    {
        NotifyTxDrop(packet, "it is larger than the MTU");
        return false;
    }
    return Route(packet, envelope);
}

bool
IrsFdNetDevice::Submit(internal::Flow& flow, Ptr<Packet> packet, uint16_t protocol)
{
    // One lost exchange would silence a user for the 100 s that ARP keeps a dead entry.
    if (internal::IsAddressResolution(*packet, protocol))
    {
        NotifyTxBegin(packet);
        flow.Signal(packet, m_channel->GetFrameDuration());
        return true;
    }
    const bool wasIdle = flow.outbox->GetUnsentBytes() == 0;
    if (!flow.outbox->Push(packet))
    {
        return false;
    }
    if (wasIdle)
    {
        internal::FrameClock::Get(m_channel)->Wake();
    }
    return true;
}

bool
IrsFdNetDevice::Relay(Ptr<const Packet> /* packet */, const Envelope& /* envelope */)
{
    return false;
}

void
IrsFdNetDevice::Receive(Ptr<Packet> packet)
{
    NS_LOG_FUNCTION(this << packet);
    if (!m_phy)
    {
        return; // Disposed of while the packet was on its way
    }
    m_phy->NotifyRxEnd(packet);
    Deliver(packet);
}

void
IrsFdNetDevice::Deliver(Ptr<Packet> packet)
{
    m_promiscSnifferTrace(packet);

    const Ptr<Packet> payload = packet->Copy();
    EthernetHeader header(false);
    payload->RemoveHeader(header);
    const Envelope envelope{header.GetSource(), header.GetDestination(), header.GetLengthType()};

    PacketType type = envelope.destination == m_address ? PACKET_HOST : PACKET_OTHERHOST;
    if (envelope.destination.IsGroup())
    {
        type = envelope.destination.IsBroadcast() ? PACKET_BROADCAST : PACKET_MULTICAST;
    }
    const bool relayed = type != PACKET_HOST && Relay(packet, envelope);
    if (!m_promiscCallback.IsNull())
    {
        m_macPromiscRxTrace(packet);
        m_promiscCallback(this,
                          payload,
                          envelope.protocol,
                          envelope.source,
                          envelope.destination,
                          type);
    }
    if (type != PACKET_OTHERHOST)
    {
        m_snifferTrace(packet);
        m_macRxTrace(packet);
        m_receiveCallback(this, payload, envelope.protocol, envelope.source);
    }
    else if (!relayed && m_promiscCallback.IsNull())
    {
        m_macRxDropTrace(packet);
    }
}

void
IrsFdNetDevice::AnnounceToBridges(Mac48Address address)
{
    // A bridge learns from any frame. This one is from and to the address, so no host takes it.
    constexpr uint16_t RARP = 0x8035;
    constexpr uint32_t SMALLEST_PAYLOAD_BYTES = 46;
    bool bridged = false;
    for (uint32_t n = 0; m_node && n < m_node->GetNDevices(); ++n)
    {
        bridged = bridged || m_node->GetDevice(n)->IsBridge();
    }
    if (bridged && !m_promiscCallback.IsNull())
    {
        m_promiscCallback(this,
                          Create<Packet>(SMALLEST_PAYLOAD_BYTES),
                          RARP,
                          address,
                          address,
                          PACKET_OTHERHOST);
    }
}

void
IrsFdNetDevice::NotifyTxBegin(Ptr<const Packet> packet)
{
    m_snifferTrace(packet);
    m_promiscSnifferTrace(packet);
    if (m_phy)
    {
        m_phy->NotifyTxBegin(packet);
    }
}

void
IrsFdNetDevice::NotifyTxDrop(Ptr<const Packet> packet, [[maybe_unused]] const char* reason)
{
    NS_LOG_INFO("packet " << packet->GetUid() << " is dropped: " << reason);
    m_macTxDropTrace(packet);
}

void
IrsFdNetDevice::NotifyRxDrop(Ptr<const Packet> packet)
{
    NS_LOG_INFO("packet " << packet->GetUid() << " is lost on the air");
    if (m_phy)
    {
        m_phy->NotifyRxDrop(packet);
    }
}

Ptr<IrsFdPhy>
IrsFdNetDevice::GetPhy() const
{
    return m_phy;
}

void
IrsFdNetDevice::SetTxQueue(Ptr<IrsFdTxQueue> queue)
{
    Require(!m_channel,
            "an installed device keeps its TxQueue; set that queue's attributes instead");
    m_txQueue = queue;
}

Ptr<IrsFdTxQueue>
IrsFdNetDevice::GetTxQueue() const
{
    return m_txQueue;
}

void
IrsFdNetDevice::SetIfIndex(const uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
IrsFdNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
IrsFdNetDevice::GetChannel() const
{
    if (!m_channel || m_channel->GetNCells() <= 1)
    {
        return m_channel;
    }
    const IrsFdNetDevice& head = GetLinkHead();
    if (!head.m_view)
    {
        const Ptr<IrsFdNetDevice> self(const_cast<IrsFdNetDevice*>(&head));
        head.m_view = m_channel->MakeView([self] { return self->GetLinkDevices(); });
    }
    return head.m_view;
}

Ptr<IrsFdChannel>
IrsFdNetDevice::GetSharedChannel() const
{
    return m_channel;
}

const IrsFdNetDevice&
IrsFdNetDevice::GetLinkHead() const
{
    return *this;
}

std::vector<Ptr<NetDevice>>
IrsFdNetDevice::GetLinkDevices()
{
    return {this};
}

void
IrsFdNetDevice::SetAddress(Address address)
{
    m_address = Mac48Address::ConvertFrom(address);
}

Mac48Address
IrsFdNetDevice::GetMacAddress() const
{
    return m_address;
}

Address
IrsFdNetDevice::GetAddress() const
{
    return m_address;
}

bool
IrsFdNetDevice::SetMtu(const uint16_t mtu)
{
    m_mtu = mtu;
    return true;
}

uint16_t
IrsFdNetDevice::GetMtu() const
{
    return m_mtu;
}

void
IrsFdNetDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChangeCallbacks.ConnectWithoutContext(callback);
}

bool
IrsFdNetDevice::IsBroadcast() const
{
    return true;
}

Address
IrsFdNetDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

bool
IrsFdNetDevice::IsMulticast() const
{
    return true;
}

Address
IrsFdNetDevice::GetMulticast(Ipv4Address multicastGroup) const
{
    return Mac48Address::GetMulticast(multicastGroup);
}

Address
IrsFdNetDevice::GetMulticast(Ipv6Address multicastGroup) const
{
    return Mac48Address::GetMulticast(multicastGroup);
}

bool
IrsFdNetDevice::IsBridge() const
{
    return false;
}

bool
IrsFdNetDevice::IsPointToPoint() const
{
    return false;
}

Ptr<Node>
IrsFdNetDevice::GetNode() const
{
    return m_node;
}

void
IrsFdNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

bool
IrsFdNetDevice::NeedsArp() const
{
    return true;
}

void
IrsFdNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receiveCallback = callback;
}

void
IrsFdNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_promiscCallback = callback;
}

} // namespace ns3::irsfd
