// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-gateway.h"

#include "../../model/mac/internal/irs-fd-port.h"

#include "ns3/node.h"
#include "ns3/simulator.h"

namespace ns3::irsfd::internal
{

NS_OBJECT_ENSURE_REGISTERED(Gateway);

TypeId
Gateway::GetTypeId()
{
    static TypeId tid = TypeId("ns3::irsfd::internal::Gateway")
                            .SetParent<SimpleNetDevice>()
                            .SetGroupName("IrsFd")
                            .HideFromDocumentation();
    return tid;
}

void
Gateway::AddCell(Ptr<IrsFdBsNetDevice> cell)
{
    m_cells.push_back(cell);
    cell->GetNode()->RegisterProtocolHandler(MakeCallback(&Gateway::ReceiveFromCell, this),
                                             0,
                                             cell,
                                             true);
}

void
Gateway::AddTerminal(Ptr<IrsFdTerminalNetDevice> terminal)
{
    m_terminals[terminal->GetMacAddress()] = terminal;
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
    SimpleNetDevice::DoDispose();
}

void
Gateway::Switch(Ptr<NetDevice> ingress,
                Ptr<const Packet> packet,
                uint16_t protocol,
                Mac48Address source,
                Mac48Address destination)
{
    const auto findCell = [self = Ptr<Gateway>(this), destination]() -> Ptr<IrsFdBsNetDevice> {
        const auto found = self->m_terminals.find(destination);
        return found == self->m_terminals.end() ? nullptr : found->second->GetBaseStation();
    };
    const auto pass = [&](Ptr<IrsFdBsNetDevice> cell) {
        Port port;
        port.nodeId = cell->GetNode()->GetId();
        port.Schedule(Time(), [=, copy = packet->Copy()] {
            // A handover may come between, in the same instant.
            const Ptr<IrsFdBsNetDevice> now = findCell();
            (now ? now : cell)->SendFrom(copy, source, destination, protocol);
        });
    };
    if (destination.IsGroup())
    {
        for (const Ptr<IrsFdBsNetDevice>& cell : m_cells)
        {
            if (cell != ingress)
            {
                pass(cell);
            }
        }
    }
    else if (const Ptr<IrsFdBsNetDevice> cell = findCell(); !cell)
    {
        pass(m_cells.front()); // Which traces the drop
    }
    else if (cell != ingress)
    {
        pass(cell);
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
