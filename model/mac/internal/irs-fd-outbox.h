// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_OUTBOX_H
#define IRS_FD_OUTBOX_H

#include "irs-fd-block.h"
#include "irs-fd-fifo.h"
#include "irs-fd-port.h"

namespace ns3::irsfd::internal
{

/// A sender's packets for one peer: their queue, and their segmentation into blocks.
class Outbox : public SimpleRefCount<Outbox>
{
  public:
    Outbox(Port sender, Fifo fifo);

    /// Queue a packet, or trace its drop and return false.
    bool Push(Ptr<Packet> packet);

    /// Whether flow control holds the layer above back.
    bool IsNearlyFull() const;

    /// The size of a block that would take all that waits.
    uint64_t GetUnsentBytes() const;

    /// When the oldest packet with unsent bytes came; there must be one.
    Time GetOldestArrival() const;

    /// Packets that have left the queue but are not yet whole in a block.
    uint32_t GetNPacketsBegun() const;

    /// Fill a block of at most this size.
    Block Cut(uint64_t capacityBytes);

    /// Drop these packets, which were cut earlier, and all that waits, with traces.
    void Drop(const std::vector<Ptr<Packet>>& inFlight, const char* reason);

  private:
    /// Let the layer above send again if there is room.
    void Resume();

    /// Wake the gate again, and again, for as long as that brings packets. A queue disc hands over
    /// at most its Quota at one waking, and never goes on by itself.
    void KeepWaking(uint64_t handedBefore);

    Port m_sender;
    Fifo m_fifo;
    Fifo::Entry m_current;          ///< The packet being segmented
    uint32_t m_currentBytesLeft{0}; ///< Zero if there is none
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_OUTBOX_H
