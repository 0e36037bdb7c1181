// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_USER_SELECTION_H
#define IRS_FD_USER_SELECTION_H

#include "ns3/irs-fd-scheduler.h"

#include <set>

namespace ns3::irsfd::internal
{

/// A flow that may be picked.
struct Candidate
{
    size_t index; ///< Into FrameDemand::flows
    const FlowState* flow;
    double weight;
    bool forced; ///< To be picked whatever its channel
};

/// The room left in a frame: so many flows each way, and one per terminal.
class Places
{
  public:
    Places(uint32_t dl, uint32_t ul);

    bool HasTerminal(const FlowState& flow) const;
    bool HasRoomFor(const FlowState& flow) const;

    /// Give the flow a place, if there is one.
    bool Take(const FlowState& flow);

  private:
    uint32_t m_dl;
    uint32_t m_ul;
    std::set<uint32_t> m_terminals;
};

/// Pick the candidates for a frame. Channels are looked up only if there are too many to take all.
std::vector<Grant> SelectUsers(std::vector<Candidate> candidates,
                               const FrameDemand& demand,
                               bool channelAware);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_USER_SELECTION_H
