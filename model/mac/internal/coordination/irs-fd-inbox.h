// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_INBOX_H
#define IRS_FD_INBOX_H

#include "../frame/irs-fd-frame.h"
#include "irs-fd-message.h"

#include <deque>

namespace ns3::irsfd::internal
{

/// What a cell's neighbours told it about earlier frames, and what is still on its way.
class Inbox
{
  public:
    /// Their last messages of one frame.
    struct Batch
    {
        uint64_t frame;
        bool dlTurn;
        std::vector<BackhaulMessage> messages;
        std::map<uint32_t, double> heardW; ///< By DL terminal, what the cell expected of them
        std::map<uint32_t, double> prices; ///< By UL terminal, what it was charged for a watt
    };

    void Post(Batch batch);

    /// Pick the batches that count in a frame, and forget those that never will again.
    void Open(uint64_t frame, bool dlTurn, uint64_t delayFrames, uint64_t turnFrames);

    /// The latest that have arrived from frames of the same turn.
    const std::vector<const Batch*>& GetRecent() const;

    /// The same for either turn.
    std::vector<const Batch*> FindRecent(bool dlTurn) const;

    /// Tell the backlogged flows what those batches say of them.
    void Annotate(BothWays<FlowStatus>& flows) const;

  private:
    std::deque<Batch> m_batches;
    std::vector<const Batch*> m_recent;
    uint64_t m_frame{0};
    uint64_t m_delayFrames{0};
    uint64_t m_averaged{0}; ///< How many batches of a turn count
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_INBOX_H
