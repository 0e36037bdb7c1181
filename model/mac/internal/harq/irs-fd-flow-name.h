// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FLOW_NAME_H
#define IRS_FD_FLOW_NAME_H

#include "ns3/irs-fd-scheduler.h"

#include <ostream>

namespace ns3::irsfd::internal
{

/// What the logs call a flow, so that one search finds all that was decided about it.
struct FlowName
{
    uint32_t nodeId; ///< The terminal's node
    Direction direction;
};

inline std::ostream&
operator<<(std::ostream& out, const FlowName& name)
{
    return out << (name.direction == Direction::DOWNLINK ? "DL" : "UL") << " of node "
               << name.nodeId << ": ";
}

inline FlowName
GetName(const FlowState& flow)
{
    return {flow.nodeId, flow.direction};
}

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FLOW_NAME_H
