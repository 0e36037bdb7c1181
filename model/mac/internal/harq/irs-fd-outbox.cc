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

void
Outbox::Carry(const Entries& entries)
{
    for (const Fifo::Entry& entry : entries)
    {
        m_carried.push_back(entry);
        m_carriedBytes += entry.packet->GetSize();
    }
}

bool
Outbox::IsNearlyFull() const
{
    return m_fifo.IsNearlyFull();
}

uint64_t
Outbox::GetUnsentBytes() const
{
    const uint64_t segments = m_fifo.GetNPackets() + GetNPacketsInHand();
    if (segments == 0)
    {
        return 0;
    }
    return BLOCK_HEADER_BYTES + segments * SEGMENT_HEADER_BYTES + m_currentBytesLeft +
           m_carriedBytes + m_fifo.GetNBytes();
}

Time
Outbox::GetOldestArrival() const
{
    if (m_currentBytesLeft > 0)
    {
        return m_current.arrival;
    }
    return m_carried.empty() ? m_fifo.GetOldestArrival() : m_carried.front().arrival;
}

Time
Outbox::GetExpiry() const
{
    return Simulator::Now() - m_fifo.GetDiscardTime();
}

uint32_t
Outbox::GetNPacketsInHand() const
{
    return m_carried.size() + (m_currentBytesLeft > 0 ? 1 : 0);
}

TransportBlock
Outbox::Cut(uint64_t capacityBytes)
{
    TransportBlock block{BLOCK_HEADER_BYTES, {}, m_currentBytesLeft > 0, false, GetOldestArrival()};
    std::vector<Departure> departures;
    while (block.bytes + SEGMENT_HEADER_BYTES < capacityBytes && GetUnsentBytes() > 0)
    {
        if (m_currentBytesLeft == 0)
        {
            m_current = Pop(true, departures);
            m_currentBytesLeft = m_current.packet->GetSize();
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
    Announce(std::move(departures));
    return block;
}

void
Outbox::Rewind(const Entries& undelivered)
{
    const Entries carried = std::exchange(m_carried, {});
    m_carriedBytes = 0;
    Carry(undelivered);
    if (std::exchange(m_currentBytesLeft, 0) > 0)
    {
        Carry({std::exchange(m_current, {})});
    }
    Carry(carried);
}

Outbox::Entries
Outbox::TakeAll()
{
    Rewind({});
    Entries entries;
    std::vector<Departure> departures;
    while (GetUnsentBytes() > 0)
    {
        entries.push_back(Pop(false, departures));
    }
    Announce(std::move(departures));
    return entries;
}

void
Outbox::Drop(Time arrivedBy, const char* reason)
{
    std::vector<Departure> departures;
    while (GetUnsentBytes() > 0 && GetOldestArrival() <= arrivedBy)
    {
        if (m_currentBytesLeft > 0)
        {
            Rewind({});
        }
        Pop(false, departures);
    }
    if (!departures.empty())
    {
        Announce(std::move(departures), reason);
    }
}

Fifo::Entry
Outbox::Pop(bool toSend, std::vector<Departure>& departures)
{
    const bool fromQueue = m_carried.empty();
    Fifo::Entry entry = fromQueue ? m_fifo.Pop() : m_carried.front();
    if (!fromQueue)
    {
        m_carried.pop_front();
        m_carriedBytes -= entry.packet->GetSize();
    }
    departures.push_back({entry.packet, fromQueue, toSend && !entry.begun});
    entry.begun = entry.begun || toSend;
    return entry;
}

void
Outbox::Announce(std::vector<Departure> departures, const char* dropReason)
{
    m_sender.Schedule(Time(), [self = Ptr<Outbox>(this), gone = std::move(departures), dropReason] {
        for (const auto& [packet, fromQueue, begins] : gone)
        {
            if (fromQueue)
            {
                dropReason ? self->m_fifo.TraceDrop(packet) : self->m_fifo.TraceDequeue(packet);
            }
            if (begins)
            {
                self->m_sender.notifyTxBegin(packet);
            }
            if (dropReason)
            {
                self->m_sender.notifyTxDrop(packet, dropReason);
            }
        }
        self->Resume();
    });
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
