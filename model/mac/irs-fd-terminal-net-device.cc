// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-terminal-net-device.h"

#include "internal/frame/irs-fd-frame-clock.h"
#include "internal/harq/irs-fd-fifo.h"
#include "internal/harq/irs-fd-flow.h"
#include "irs-fd-bs-net-device.h"

#include "ns3/irs-fd-error.h"
#include "ns3/node.h"

#include <utility>

namespace ns3::irsfd
{

NS_OBJECT_ENSURE_REGISTERED(IrsFdTerminalNetDevice);

TypeId
IrsFdTerminalNetDevice::GetTypeId()
{
    static TypeId tid = TypeId("ns3::irsfd::IrsFdTerminalNetDevice")
                            .SetParent<IrsFdNetDevice>()
                            .SetGroupName("IrsFd")
                            .AddConstructor<IrsFdTerminalNetDevice>();
    return tid;
}

IrsFdTerminalNetDevice::IrsFdTerminalNetDevice() = default;

IrsFdTerminalNetDevice::~IrsFdTerminalNetDevice() = default;

void
IrsFdTerminalNetDevice::DoDispose()
{
    if (m_baseStation)
    {
        std::exchange(m_onDispose, nullptr)();
    }
    m_outbox = m_stranded = nullptr;
    m_former.clear();
    m_fullBuffers.clear();
    m_left = nullptr;
    IrsFdNetDevice::DoDispose();
}

void
IrsFdTerminalNetDevice::SetChannel(Ptr<IrsFdChannel> channel)
{
    Join(channel, 1);
    m_terminalId = channel->AddTerminal(GetNode());
}

void
IrsFdTerminalNetDevice::Connect(IrsFdBsNetDevice* baseStation,
                                const internal::Port& port,
                                std::function<void()> onDispose)
{
    m_baseStation = baseStation;
    m_onDispose = std::move(onDispose);
    if (!m_outbox)
    {
        m_outbox = MakeOutbox(FindGate(baseStation->GetMacAddress()));
    }
    m_uplink = Create<internal::Flow>(internal::FlowName{GetNode()->GetId(), Direction::UPLINK},
                                      m_outbox,
                                      port);
}

void
IrsFdTerminalNetDevice::Disconnect()
{
    m_baseStation = nullptr;
    m_uplink = m_downlink = nullptr;
}

void
IrsFdTerminalNetDevice::SetFullBuffer(Direction direction, std::function<void(uint32_t)> receive)
{
    Require(static_cast<bool>(receive), "a full buffer needs something to tell of its bytes");
    m_fullBuffers[direction] = std::move(receive);
    SaturateFlows();
}

void
IrsFdTerminalNetDevice::ClearFullBuffer(Direction direction)
{
    m_fullBuffers.erase(direction);
    if (m_baseStation)
    {
        (direction == Direction::DOWNLINK ? m_downlink : m_uplink)->Saturate(nullptr, 0);
    }
}

void
IrsFdTerminalNetDevice::SaturateFlows()
{
    for (auto buffer = m_fullBuffers.begin(); m_baseStation && buffer != m_fullBuffers.end();
         ++buffer)
    {
        const bool down = buffer->first == Direction::DOWNLINK;
        QueueSizeValue limit;
        (down ? m_baseStation->GetTxQueue() : GetTxQueue())->GetAttribute("MaxSize", limit);
        const uint64_t unitBytes =
            limit.Get().GetUnit() == QueueSizeUnit::PACKETS ? GetMtu() + HEADER_BYTES : 1;
        (down ? m_downlink : m_uplink)
            ->Saturate(buffer->second, unitBytes * internal::GetHighWater(limit.Get().GetValue()));
        internal::FrameClock::Get(m_channel)->Wake();
    }
}

void
IrsFdTerminalNetDevice::DropStranded()
{
    m_left = nullptr;
    if (m_stranded)
    {
        for (const auto& outbox : {std::exchange(m_stranded, nullptr), m_outbox})
        {
            outbox->Drop(Time::Max(), "its terminal detached");
        }
    }
}

const IrsFdNetDevice&
IrsFdTerminalNetDevice::GetLinkHead() const
{
    return m_baseStation ? static_cast<const IrsFdNetDevice&>(*m_baseStation) : *this;
}

uint32_t
IrsFdTerminalNetDevice::GetTerminalId() const
{
    return m_terminalId;
}

Ptr<IrsFdBsNetDevice>
IrsFdTerminalNetDevice::GetBaseStation() const
{
    return m_baseStation;
}

bool
IrsFdTerminalNetDevice::IsReadyFor(Mac48Address /* destination */) const
{
    return m_uplink && !m_uplink->outbox->IsNearlyFull();
}

uint32_t
IrsFdTerminalNetDevice::GetNPacketsInFlight() const
{
    if (m_uplink)
    {
        return m_uplink->GetNPacketsInFlight();
    }
    return m_outbox ? m_outbox->GetNPacketsInHand() : 0;
}

bool
IrsFdTerminalNetDevice::IsLinkUp() const
{
    return m_baseStation != nullptr;
}

bool
IrsFdTerminalNetDevice::SupportsSendFrom() const
{
    return false;
}

uint32_t
IrsFdTerminalNetDevice::FindGate(Mac48Address /* destination */) const
{
    return internal::OPEN_GATE + 1;
}

bool
IrsFdTerminalNetDevice::Route(Ptr<Packet> packet, const Envelope& envelope)
{
    if (!m_uplink)
    {
        NotifyTxDrop(packet, "the terminal is not attached");
        return false;
    }
    return Submit(*m_uplink, packet, envelope.protocol);
}

} // namespace ns3::irsfd
