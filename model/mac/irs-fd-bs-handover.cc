// SPDX-License-Identifier: GPL-2.0-only

// How IrsFdBsNetDevice keeps a terminal's packets through a handover, over an ideal backhaul.

#include "internal/frame/irs-fd-frame-clock.h"
#include "internal/frame/irs-fd-roster.h"
#include "irs-fd-bs-net-device.h"

#include "ns3/irs-fd-error.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::irsfd
{

void
IrsFdBsNetDevice::AcceptHandover(Ptr<IrsFdTerminalNetDevice> terminal, Time interruption)
{
    Require(terminal && terminal->m_baseStation && terminal->m_channel == m_channel,
            "only a terminal that is attached on the same channel can be handed over");
    Require(interruption >= Time(), "a handover's interruption cannot be negative");
    Require(IsInService(), "a handover cannot go to a base station that is out of service");
    Require(HasRoom(),
            "the base station on node ",
            GetNode()->GetId(),
            " has no room for a handover; raise its MaxTerminals attribute before installing it");
    terminal->m_baseStation->Release(terminal);
    Admit(terminal, interruption);
}

void
IrsFdBsNetDevice::TakeOver(IrsFdTerminalNetDevice& terminal, internal::Flow& downlink)
{
    const Ptr<IrsFdBsNetDevice> left = std::exchange(terminal.m_left, nullptr);
    const Mac48Address address = terminal.GetMacAddress();
    downlink.outbox->Carry(std::exchange(terminal.m_stranded, nullptr)->TakeAll());
    internal::FrameClock::Get(m_channel)->Wake();
    if (left == this)
    {
        return;
    }
    left->m_departed[address] = {&terminal, Simulator::Now()};
    if (std::count(terminal.m_former.begin(), terminal.m_former.end(), left) == 0)
    {
        terminal.m_former.push_back(left);
    }
    GetPort().Schedule(Time(), [self = Ptr<IrsFdBsNetDevice>(this), address] {
        self->AnnounceToBridges(address);
    });
}

bool
IrsFdBsNetDevice::Forward(Ptr<Packet> packet, const Envelope& envelope)
{
    // A bridge floods to every cell, so forwarding its frames would double them.
    const auto found = m_departed.find(envelope.destination);
    if (found == m_departed.end() || envelope.source != GetMacAddress())
    {
        return false;
    }
    const Ptr<IrsFdBsNetDevice> cell = found->second.terminal->GetBaseStation();
    if (!cell)
    {
        return false;
    }
    if (found->second.time == Simulator::Now())
    {
        // What the queue disc held comes all at once, and would overrun the new cell's queue.
        cell->m_roster->Find(envelope.destination)->dl->outbox->Carry({{packet, Simulator::Now()}});
        internal::FrameClock::Get(m_channel)->Wake();
        return true;
    }
    cell->GetPort().Schedule(Time(), [cell, packet, envelope] {
        cell->m_macTxTrace(packet);
        cell->Route(packet, envelope);
    });
    return true;
}

bool
IrsFdBsNetDevice::ForwardBack(Ptr<const Packet> packet, const Envelope& envelope)
{
    const internal::Attachment* sender = m_roster->Find(envelope.source);
    for (size_t n = 0; sender && n < sender->terminal->m_former.size(); ++n)
    {
        const Ptr<IrsFdBsNetDevice> cell = sender->terminal->m_former[n];
        if (cell->m_channel && cell->GetMacAddress() == envelope.destination)
        {
            cell->GetPort().Schedule(Time(),
                                     [cell, copy = packet->Copy()] { cell->Deliver(copy); });
            return true;
        }
    }
    return false;
}

} // namespace ns3::irsfd
