// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PORT_H
#define IRS_FD_PORT_H

#include "../../../simulator/detail/irs-fd-script-events.h"

#include "ns3/packet.h"

#include <functional>

namespace ns3::irsfd::internal
{

/// All that a flow knows of the device at one of its ends.
struct Port
{
    /// Run something after a delay, in the device's context.
    void Schedule(Time delay, std::function<void()> action) const
    {
        ScheduleOnNode(nodeId, delay, std::move(action));
    }

    uint32_t nodeId{0};
    std::function<void(Ptr<const Packet>)> notifyTxBegin;
    std::function<void(Ptr<const Packet>, const char* reason)> notifyTxDrop;
    std::function<void(Ptr<const Packet>)> notifyRxDrop;
    std::function<void(Ptr<Packet>)> receive;
    std::function<uint64_t()> countHandedPackets; ///< All that the layer above has given it
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_PORT_H
