// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ROSTER_H
#define IRS_FD_ROSTER_H

#include "irs-fd-frame.h"

#include "ns3/irs-fd-terminal-net-device.h"

#include <map>

namespace ns3::irsfd::internal
{

/// An attached terminal and its two flows.
struct Attachment
{
    Ptr<IrsFdTerminalNetDevice> terminal;
    Ptr<Flow> dl;
    Ptr<Flow> ul;
    Time resumes; ///< The end of a handover's interruption

    Flow& GetFlow(Direction direction) const;

    /// A flow as values for the planning stages, or nothing if it cannot send in this frame.
    std::optional<FlowStatus> GetStatus(Direction direction, uint64_t frame) const;
};

/// The terminals of a cell, by the number of the flow-control gate that each holds at the BS.
class Roster
{
  public:
    /// The lowest gate that no terminal holds.
    uint32_t GetFreeGate() const;

    /// The gate of the terminal with this address, or OPEN_GATE.
    uint32_t FindGate(Mac48Address address) const;

    /// The terminal with this address, or null.
    const Attachment* Find(Mac48Address address) const;

    void Add(uint32_t gate, const Attachment& attachment);

    /// Take out a terminal that is attached.
    Attachment Remove(const IrsFdTerminalNetDevice& terminal);

    const std::map<uint32_t, Attachment>& GetAttachments() const;

  private:
    std::map<uint32_t, Attachment> m_attachments;
    mutable std::map<Mac48Address, uint32_t> m_lastGates; ///< Only a hint: addresses can change
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ROSTER_H
