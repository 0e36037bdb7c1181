// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_OUTBOX_H
#define IRS_FD_OUTBOX_H

#include "irs-fd-fifo.h"
#include "irs-fd-port.h"
#include "irs-fd-transport-block.h"

namespace ns3::irsfd::internal
{

/**
 * A sender's packets for one peer: their queue, and their segmentation into blocks.
 *
 * Frames and handovers run outside the sender's context. So only Push() traces at once, and all
 * else traces in an event of the same instant.
 */
class Outbox : public SimpleRefCount<Outbox>
{
  public:
    using Entries = std::deque<Fifo::Entry>;

    Outbox(Port sender, Fifo fifo);

    /// Queue a packet, or trace its drop and return false.
    bool Push(Ptr<Packet> packet);

    /// Take on packets that a handover brings, beyond the queue's limit and ahead of it.
    void Carry(const Entries& entries);

    /// Whether flow control holds the layer above back.
    bool IsNearlyFull() const;

    /// The size of a block that would take all that waits.
    uint64_t GetUnsentBytes() const;

    /// When the oldest packet with unsent bytes came; there must be one.
    Time GetOldestArrival() const;

    /// Packets that came at or before this time are to be given up.
    Time GetExpiry() const;

    /// Packets that are outside the queue, but not yet whole in a block.
    uint32_t GetNPacketsInHand() const;

    /// Fill a block of at most this size.
    TransportBlock Cut(uint64_t capacityBytes);

    /// Start again from these packets, which were cut earlier but not delivered.
    void Rewind(const Entries& undelivered);

    /// Give up all packets to another sender.
    Entries TakeAll();

    /// Drop the packets that came at or before a time, with traces.
    void Drop(Time arrivedBy, const char* reason);

  private:
    /// A packet that has left, for its traces.
    struct Departure
    {
        Ptr<const Packet> packet;
        bool fromQueue;
        bool begins; ///< Whether it goes on the air for the first time
    };

    /// Take the oldest packet that is not being segmented.
    Fifo::Entry Pop(bool toSend, std::vector<Departure>& departures);

    /// Trace departures, which are drops if there is a reason, and let the layer above send again.
    void Announce(std::vector<Departure> departures, const char* dropReason = nullptr);

    /// Let the layer above send again if there is room.
    void Resume();

    /// Wake the gate again, and again, for as long as that brings packets. A queue disc hands over
    /// at most its Quota at one waking, and never goes on by itself.
    void KeepWaking(uint64_t handedBefore);

    Port m_sender;
    Fifo m_fifo;
    Entries m_carried;
    uint64_t m_carriedBytes{0};
    Fifo::Entry m_current;          ///< The packet being segmented
    uint32_t m_currentBytesLeft{0}; ///< Zero if there is none
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_OUTBOX_H
