// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-outbox.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::irsfd::internal
{

Outbox::Outbox(Port sender, Fifo fifo)
    : m_sender(std::move(sender)),
      m_fifo(std::move(fifo))
{
}

bool
Outbox::Push(Ptr<Packet> packet)
{
    const bool queued = m_fifo.Push(packet);
    if (!queued)
    {
        m_sender.notifyTxDrop(packet, "its queue is full");
    }
    return queued;
}

bool
Outbox::IsNearlyFull() const
{
    return m_fifo.IsNearlyFull();
}

uint64_t
Outbox::GetUnsentBytes() const
{
    const uint64_t segments = m_fifo.GetNPackets() + GetNPacketsBegun();
    if (segments == 0)
    {
        return 0;
    }
    return BLOCK_HEADER_BYTES + segments * SEGMENT_HEADER_BYTES + m_currentBytesLeft +
           m_fifo.GetNBytes();
}

Time
Outbox::GetOldestArrival() const
{
    return m_currentBytesLeft > 0 ? m_current.arrival : m_fifo.GetOldestArrival();
}

uint32_t
Outbox::GetNPacketsBegun() const
{
    return m_currentBytesLeft > 0 ? 1 : 0;
}

Block
Outbox::Cut(uint64_t capacityBytes)
{
    Block block{BLOCK_HEADER_BYTES, {}, false, GetOldestArrival()};
    while (block.bytes + SEGMENT_HEADER_BYTES < capacityBytes && GetUnsentBytes() > 0)
    {
        if (m_currentBytesLeft == 0)
        {
            m_current = m_fifo.Pop();
            m_currentBytesLeft = m_current.packet->GetSize();
            m_sender.notifyTxBegin(m_current.packet);
        }
        block.bytes += SEGMENT_HEADER_BYTES;
        const uint64_t segmentBytes =
            std::min<uint64_t>(m_currentBytesLeft, capacityBytes - block.bytes);
        block.bytes += segmentBytes;
        m_currentBytesLeft -= segmentBytes;
        if (m_currentBytesLeft == 0)
        {
            block.packets.push_back(std::exchange(m_current.packet, nullptr));
        }
    }
    block.endsMidPacket = m_currentBytesLeft > 0;
    Resume();
    return block;
}

void
Outbox::Drop(const std::vector<Ptr<Packet>>& inFlight, const char* reason)
{
    for (const Ptr<Packet>& packet : inFlight)
    {
        m_sender.notifyTxDrop(packet, reason);
    }
    if (std::exchange(m_currentBytesLeft, 0) > 0)
    {
        m_sender.notifyTxDrop(m_current.packet, reason);
    }
    for (const Fifo::Entry& entry : m_fifo.Flush())
    {
        m_sender.notifyTxDrop(entry.packet, reason);
    }
    Resume();
}

void
Outbox::Resume()
{
    const bool heldBack = m_fifo.GetGate()->IsStopped();
    const uint64_t handedBefore = m_sender.countHandedPackets();
    m_fifo.Resume();
    if (heldBack)
    {
        Simulator::ScheduleNow(&Outbox::KeepWaking, Ptr<Outbox>(this), handedBefore);
    }
}

void
Outbox::KeepWaking(uint64_t handedBefore)
{
    const Ptr<NetDeviceQueue> gate = m_fifo.GetGate();
    const uint64_t handed = m_sender.countHandedPackets();
    if (handed != handedBefore && !gate->IsStopped())
    {
        // Only a stopped gate wakes its disc. Before ns-3.38 it does that in an event of its own.
        gate->Stop();
        gate->Wake();
        Simulator::ScheduleNow(&Outbox::KeepWaking, Ptr<Outbox>(this), handed);
    }
}

} // namespace ns3::irsfd::internal
