// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_NODES_H
#define IRS_FD_NODES_H

#include "ns3/node.h"
#include "ns3/position-allocator.h"

namespace ns3::irsfd::internal
{

constexpr double MAX_LENGTH_M = 1e7;
constexpr double MAX_SPEED_MPS = 1000;

/// A node that stands still.
Ptr<Node> CreateStillNode(const Vector& position);

/// A node at an area's next position. With a speed, it walks from one of them to the next for ever,
/// or over a range, if one is given.
Ptr<Node> CreateNodeIn(Ptr<PositionAllocator> area,
                       double speedMps,
                       Ptr<PositionAllocator> range = nullptr);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_NODES_H
