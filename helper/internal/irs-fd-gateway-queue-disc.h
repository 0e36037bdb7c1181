// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_GATEWAY_QUEUE_DISC_H
#define IRS_FD_GATEWAY_QUEUE_DISC_H

#include "ns3/mac48-address.h"
#include "ns3/queue-disc.h"

#include <deque>
#include <functional>
#include <map>

namespace ns3::irsfd::internal
{

/**
 * Holds a gateway's packets in one FqCoDel for each terminal, until that terminal's cell has room.
 * A base station's own stack does the same, but these queues follow a terminal from cell to cell.
 */
class GatewayQueueDisc : public QueueDisc
{
  public:
    static TypeId GetTypeId();

    /**
     * @param nodeId the gateway's node
     * @param mtu its device's
     * @param getWait how long packets for an address should wait; zero if one may go now
     */
    GatewayQueueDisc(uint32_t nodeId, uint16_t mtu, std::function<Time(Mac48Address)> getWait);

    /// The last packet for an address has reached its cell, so the next may go.
    void NotifyPassed(Mac48Address address);

  private:
    struct Lane
    {
        Ptr<QueueDisc> queue;
        bool passing{false}; ///< A packet is on its way, so the cell's queue does not yet show it
        bool waiting{false}; ///< It will be looked at again
    };

    bool DoEnqueue(Ptr<QueueDiscItem> item) override;
    Ptr<QueueDiscItem> DoDequeue() override;
    bool CheckConfig() override;
    void InitializeParams() override;
    void DoDispose() override;

    /// Clear one of a lane's flags, and send on what it holds.
    void Resume(Mac48Address address, bool Lane::* flag);

    uint32_t m_nodeId;
    uint16_t m_mtu;
    std::function<Time(Mac48Address)> m_getWait;
    std::map<Mac48Address, Lane> m_lanes;
    std::deque<Mac48Address> m_due; ///< The lanes in which something has changed
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_GATEWAY_QUEUE_DISC_H
