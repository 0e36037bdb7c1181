// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_HARQ_H
#define IRS_FD_HARQ_H

#include "../../../phy/detail/irs-fd-reception.h"
#include "irs-fd-flow-name.h"
#include "irs-fd-transport-block.h"

#include <deque>

namespace ns3::irsfd::internal
{

/// How failed blocks are handled.
struct HarqSettings
{
    uint32_t maxTries;
    uint32_t feedbackFrames;
    double targetErrorRate;
};

/// A failed block whose sender knows that it failed.
struct Retry
{
    double bits;
    uint64_t waitedFrames; ///< Since the sender learned that
    Time oldestArrival;

    /// Whether a frame with this capacity is worth one of the block's few tries.
    bool IsWorthTrying(double capacityBits) const;
};

/// One try of a block.
struct Attempt
{
    uint32_t number; ///< From 1
    uint32_t bytes;
};

/// The blocks of one flow, from their first try until they leave in order.
class Harq
{
  public:
    /// A block that needs no more tries.
    struct Finished
    {
        TransportBlock block;
        bool decoded;
    };

    explicit Harq(FlowName name);

    /// Whether a block needs another try, now or once feedback has come.
    bool HasFailedBlock() const;

    /// The oldest block that is known, in this frame, to have failed.
    std::optional<Retry> FindRetry(uint64_t frame) const;

    /// The packets that end in its blocks.
    uint32_t GetNPackets() const;

    /// Put a new block on the air.
    SoftBuffer Send(TransportBlock block, double symbols);

    /// Put the block that FindRetry() names on the air again.
    SoftBuffer Resend(uint64_t frame);

    /// The try that is on the air.
    Attempt GetOnAir() const;

    /// Note how the block on the air fared. Returns whether it needs no more tries.
    bool Conclude(const BurstResult& result, uint64_t frame, const HarqSettings& settings);

    /// Take out the oldest block, if it is finished.
    std::optional<Finished> PopFinished();

    /// Give up the failed blocks whose oldest packet came by a time. Returns whether there were
    /// any.
    bool Expire(Time arrivedBy);

    /// Take out all blocks.
    std::vector<TransportBlock> Clear();

  private:
    enum class State
    {
        ON_AIR,
        FAILED, ///< To be tried again
        DECODED,
        LOST, ///< Failed its last try
    };

    /// A block and its tries.
    struct Process
    {
        TransportBlock block;
        SoftBuffer buffer;
        State state{State::ON_AIR};
        uint32_t tries{1};
        uint64_t retryFrame{0}; ///< The first frame in which the sender knows that it failed
    };

    /// The place of the block that FindRetry() names, or the window's size.
    size_t FindDue(uint64_t frame) const;

    FlowName m_name;
    std::deque<Process> m_window; ///< From the oldest block not yet taken out
    size_t m_onAir{0};            ///< A place in the window, from a send until Conclude()
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_HARQ_H
