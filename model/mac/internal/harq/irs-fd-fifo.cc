// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-fifo.h"

#include "ns3/simulator.h"

#include <utility>

namespace ns3::irsfd::internal
{

Fifo::Fifo(Ptr<IrsFdTxQueue> owner, Ptr<NetDeviceQueue> gate, uint32_t maxPacketBytes)
    : m_owner(owner),
      m_gate(gate),
      m_maxPacketBytes(maxPacketBytes)
{
}

bool
Fifo::Push(Ptr<Packet> packet)
{
    const uint32_t bytes = packet->GetSize();
    if (GetSizeWith(bytes) > m_owner->m_maxSize.GetValue())
    {
        m_owner->m_dropTrace(packet);
        return false;
    }
    m_entries.push_back({packet, Simulator::Now()});
    m_bytes += bytes;
    ++m_owner->m_packets;
    m_gate->NotifyQueuedBytes(bytes);
    if (IsNearlyFull())
    {
        m_gate->Stop();
    }
    m_owner->m_enqueueTrace(packet);
    return true;
}

Fifo::Entry
Fifo::Pop()
{
    Entry entry = m_entries.front();
    m_entries.pop_front();
    m_bytes -= entry.packet->GetSize();
    m_unreportedBytes += entry.packet->GetSize();
    --m_owner->m_packets;

    return entry;
}

void
Fifo::TraceDequeue(Ptr<const Packet> packet) const
{
    m_owner->m_dequeueTrace(packet);
}

void
Fifo::TraceDrop(Ptr<const Packet> packet) const
{
    m_owner->m_dropTrace(packet);
}

Time
Fifo::GetDiscardTime() const
{
    return m_owner->m_discardTime;
}

void
Fifo::Resume()
{
    m_gate->NotifyTransmittedBytes(std::exchange(m_unreportedBytes, 0));
    if (!IsNearlyFull())
    {
        m_gate->Wake();
    }
}

bool
Fifo::IsNearlyFull() const
{
    return !m_entries.empty() &&
           GetSizeWith(m_maxPacketBytes) > GetHighWater(m_owner->m_maxSize.GetValue());
}

Ptr<NetDeviceQueue>
Fifo::GetGate() const
{
    return m_gate;
}

uint32_t
Fifo::GetNPackets() const
{
    return m_entries.size();
}

uint64_t
Fifo::GetNBytes() const
{
    return m_bytes;
}

Time
Fifo::GetOldestArrival() const
{
    return m_entries.front().arrival;
}

uint64_t
Fifo::GetSizeWith(uint32_t packetBytes) const
{
    return m_owner->m_maxSize.GetUnit() == QueueSizeUnit::PACKETS ? m_entries.size() + 1
                                                                  : m_bytes + packetBytes;
}

} // namespace ns3::irsfd::internal
