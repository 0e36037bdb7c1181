// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FLOW_H
#define IRS_FD_FLOW_H

#include "irs-fd-harq.h"
#include "irs-fd-link-adaptation.h"
#include "irs-fd-outbox.h"
#include "irs-fd-reassembler.h"

namespace ns3::irsfd::internal
{

/// What a flow could send in one frame.
struct Backlog
{
    uint64_t unsentBytes{0}; ///< With headers
    std::optional<Retry> retry;
    Time delay; ///< How long the oldest packet that could be sent has waited

    /// The most that it could put in the frame's block.
    double GetUsableBits() const;

    /// All that is waiting.
    uint64_t GetBytes() const;

    /// Whether a block of this capacity would be the retry.
    bool ShouldRetry(double capacityBits) const;

    /// Whether a block of this capacity is worth sending.
    bool CanUse(double capacityBits) const;
};

/// One direction between a base station and a terminal: the path from an outbox to a receiver.
class Flow : public SimpleRefCount<Flow>
{
  public:
    Flow(FlowName name, Ptr<Outbox> senderOutbox, const Port& receiver);

    /// Whether anything is left to send, now or once feedback has come.
    bool HasWork() const;

    /// Packets that have left the queue and are neither delivered nor dropped.
    uint32_t GetNPacketsInFlight() const;

    Backlog GetBacklog(uint64_t frame) const;

    /// Put on the air the failed block to try again, or else a new one from the outbox.
    SoftBuffer Send(uint64_t frame, double capacityBits, double symbols);

    /// The try that is on the air.
    Attempt GetOnAir() const;

    /// Note how that block fared, and deliver what it completes when the frame ends.
    void Conclude(uint64_t frame,
                  const BurstResult& result,
                  double predictedSinr,
                  const HarqSettings& settings,
                  Time frameDuration);

    /// Deliver a packet after a delay, without queue, airtime or loss.
    void Signal(Ptr<Packet> packet, Time delay);

    /// Give up what has waited past its discard time, with traces.
    void Expire();

    /// End the flow. All that it has not delivered is back in the outbox.
    void Close();

    /// Never run empty: fill each block after its packets, and tell of the bytes that arrive.
    /// Its delay is that of a queue of so many bytes that is kept full.
    void Saturate(std::function<void(uint32_t)> receive, uint64_t queueBytes);

    const Ptr<Outbox> outbox; ///< Made by the sender
    LinkAdaptation adaptation;

  private:
    void Release();

    Port m_receiver;
    Harq m_harq;
    Reassembler m_reassembler;
    std::function<void(uint32_t)> m_receiveFiller;  ///< Set for a full buffer
    std::deque<std::pair<Time, uint64_t>> m_filler; ///< When the bytes of its queue came
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FLOW_H
