// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-reassembler.h"

#include <utility>

namespace ns3::irsfd::internal
{

Reassembler::Reassembler(Port receiver)
    : m_receiver(std::move(receiver))
{
}

void
Reassembler::Take(const TransportBlock& block, bool decoded)
{
    // The damaged packet may have been discarded before its end was sent.
    m_damaged = m_damaged && block.startsMidPacket;
    for (const Ptr<Packet>& packet : block.packets)
    {
        if (std::exchange(m_damaged, false) || !decoded)
        {
            m_receiver.notifyRxDrop(packet);
        }
        else
        {
            m_receiver.receive(packet);
        }
    }
    m_damaged = m_damaged || (!decoded && block.endsMidPacket);
}

} // namespace ns3::irsfd::internal
