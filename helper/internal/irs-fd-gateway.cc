// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-gateway.h"

#include "../../model/simulator/detail/irs-fd-script-events.h"

#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

NS_OBJECT_ENSURE_REGISTERED(Gateway);

TypeId
Gateway::GetTypeId()
{
    static TypeId tid = TypeId("ns3::irsfd::internal::Gateway")
                            .SetParent<SimpleNetDevice>()
                            .SetGroupName("IrsFd")
                            .HideFromDocumentation()
                            .AddTraceSource("MacTxDrop",
                                            "A packet is dropped, as no cell is left.",
                                            MakeTraceSourceAccessor(&Gateway::m_dropTrace),
                                            "ns3::Packet::TracedCallback");
    return tid;
}

void
Gateway::InstallQueueDisc()
{
    m_queueDisc =
        CreateObject<GatewayQueueDisc>(GetNode()->GetId(), GetMtu(), [this](Mac48Address address) {
            // A cell's queue changes once in a frame. With no cell, the packet goes on to be
            // dropped.
            const Ptr<IrsFdBsNetDevice> cell = FindCell(address);
            return !cell || cell->IsReadyFor(address)
                       ? Time()
                       : cell->GetSharedChannel()->GetFrameDuration();
        });
    GetNode()->GetObject<TrafficControlLayer>()->SetRootQueueDiscOnDevice(this, m_queueDisc);
}

void
Gateway::AddCell(Ptr<IrsFdBsNetDevice> cell)
{
    if (std::find(m_cells.begin(), m_cells.end(), cell) != m_cells.end())
    {
        return;
    }
    m_cells.push_back(cell);
    m_devicesSeen.try_emplace(cell->GetSharedChannel(), 0);
    cell->GetNode()->RegisterProtocolHandler(MakeCallback(&Gateway::ReceiveFromCell, this),
                                             0,
                                             cell,
                                             true);
}

Ptr<IrsFdBsNetDevice>
Gateway::FindCell(Mac48Address address)
{
    for (auto& [channel, seen] : m_devicesSeen)
    {
        for (; seen < channel->GetNDevices(); ++seen)
        {
            if (const auto terminal = DynamicCast<IrsFdTerminalNetDevice>(channel->GetDevice(seen)))
            {
                m_terminals[terminal->GetMacAddress()] = terminal;
            }
        }
    }
    const auto found = m_terminals.find(address);
    return found == m_terminals.end() ? nullptr : found->second->GetBaseStation();
}

bool
Gateway::Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol)
{
    return SendFrom(packet, GetAddress(), destination, protocol);
}

bool
Gateway::SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol)
{
    Switch(nullptr,
           packet,
           protocol,
           Mac48Address::ConvertFrom(source),
           Mac48Address::ConvertFrom(destination));
    return true;
}

void
Gateway::DoDispose()
{
    m_cells.clear();
    m_terminals.clear();
    m_devicesSeen.clear();
    m_queueDisc = nullptr;
    SimpleNetDevice::DoDispose();
}

void
Gateway::Switch(Ptr<NetDevice> ingress,
                Ptr<const Packet> packet,
                uint16_t protocol,
                Mac48Address source,
                Mac48Address destination)
{
    const auto isGone = [](const Ptr<IrsFdBsNetDevice>& cell) { return !cell->IsLinkUp(); };
    const auto schedule = [&](Ptr<Node> context, Ptr<IrsFdBsNetDevice> cell) {
        ScheduleOnNode(context->GetId(),
                       Time(),
                       [=, self = Ptr<Gateway>(this), copy = packet->Copy()] {
                           self->Pass(cell, copy, protocol, source, destination);
                       });
    };
    if (destination.IsGroup())
    {
        for (const Ptr<IrsFdBsNetDevice>& cell : m_cells)
        {
            if (cell != ingress && !isGone(cell))
            {
                schedule(cell->GetNode(), cell);
            }
        }
        return;
    }
    Ptr<IrsFdBsNetDevice> cell = FindCell(destination);
    if (cell && cell == ingress)
    {
        return;
    }
    if (!cell)
    {
        const auto any = std::find_if_not(m_cells.begin(), m_cells.end(), isGone);
        cell = any == m_cells.end() ? nullptr : *any; // Which traces the drop
    }
    schedule(cell ? cell->GetNode() : GetNode(), cell);
}

void
Gateway::Pass(Ptr<IrsFdBsNetDevice> cell,
              Ptr<Packet> packet,
              uint16_t protocol,
              Mac48Address source,
              Mac48Address destination)
{
    // A handover may come between, in the same instant.
    const Ptr<IrsFdBsNetDevice> serving = FindCell(destination);
    cell = serving ? serving : cell;
    if (cell && cell->IsLinkUp())
    {
        cell->SendFrom(packet, source, destination, protocol);
    }
    else
    {
        m_dropTrace(packet);
    }
    if (m_queueDisc)
    {
        m_queueDisc->NotifyPassed(destination);
    }
}

void
Gateway::ReceiveFromCell(Ptr<NetDevice> cell,
                         Ptr<const Packet> packet,
                         uint16_t protocol,
                         const Address& source,
                         const Address& destination,
                         PacketType type)
{
    const auto from = Mac48Address::ConvertFrom(source);
    const auto to = Mac48Address::ConvertFrom(destination);
    const bool own = to == Mac48Address::ConvertFrom(GetAddress());
    if (own || to.IsGroup())
    {
        Simulator::ScheduleWithContext(GetNode()->GetId(),
                                       Time(),
                                       &SimpleNetDevice::Receive,
                                       Ptr<SimpleNetDevice>(this),
                                       packet->Copy(),
                                       protocol,
                                       to,
                                       from);
    }
    if (!own && type != PACKET_HOST)
    {
        Switch(cell, packet, protocol, from, to);
    }
}

} // namespace ns3::irsfd::internal
