// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FIFO_H
#define IRS_FD_FIFO_H

#include "ns3/irs-fd-tx-queue.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/nstime.h"

#include <deque>

namespace ns3::irsfd::internal
{

/// The gate that no queue closes: that of address resolution and the base station's group packets.
constexpr uint32_t OPEN_GATE = 0;

/// Where flow control stops a source. The rest is for copies and relayed packets, which it cannot.
constexpr uint64_t
GetHighWater(uint64_t limit)
{
    return limit - limit / 8;
}

/// The bounded queue towards one peer, with flow control towards the layer above.
class Fifo
{
  public:
    struct Entry
    {
        Ptr<Packet> packet;
        Time arrival;
        bool begun{false}; ///< Whether some of it has been on the air
    };

    Fifo(Ptr<IrsFdTxQueue> owner, Ptr<NetDeviceQueue> gate, uint32_t maxPacketBytes);

    /// Queue a packet, or trace its drop and return false.
    bool Push(Ptr<Packet> packet);

    /// Take the oldest packet. The caller traces that, once it is in the device's context.
    Entry Pop();

    void TraceDequeue(Ptr<const Packet> packet) const;

    void TraceDrop(Ptr<const Packet> packet) const;

    /// Let the layer above send again if there is room. It may call Push() before this returns.
    void Resume();

    /// Whether flow control holds the layer above back.
    bool IsNearlyFull() const;

    Ptr<NetDeviceQueue> GetGate() const;
    Time GetDiscardTime() const;

    uint32_t GetNPackets() const;
    uint64_t GetNBytes() const;

    /// When the oldest packet came; there must be one.
    Time GetOldestArrival() const;

  private:
    /// The size, in the unit of the limit, with one more packet.
    uint64_t GetSizeWith(uint32_t packetBytes) const;

    Ptr<IrsFdTxQueue> m_owner;
    Ptr<NetDeviceQueue> m_gate;
    uint32_t m_maxPacketBytes;
    std::deque<Entry> m_entries;
    uint64_t m_bytes{0};
    uint32_t m_unreportedBytes{0}; ///< Gone, but not yet reported to byte queue limits
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FIFO_H
