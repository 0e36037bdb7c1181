// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_TX_QUEUE_H
#define IRS_FD_TX_QUEUE_H

#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/packet.h"
#include "ns3/queue-size.h"
#include "ns3/traced-callback.h"

namespace ns3::irsfd
{

namespace internal
{
class Fifo;
}

/**
 * @ingroup irs-fd
 * A device's transmit queues, one for each peer, seen as one object with the trace sources of a
 * stock queue. FlowMonitor and the ASCII traces find it as the device's TxQueue attribute.
 */
class IrsFdTxQueue : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @return the packets waiting, for all peers
    uint32_t GetNPackets() const;

  private:
    friend class internal::Fifo;

    QueueSize m_maxSize;   ///< The limit for each peer
    Time m_discardTime;    ///< The longest that a packet waits
    uint32_t m_packets{0}; ///< The packets waiting, for all peers

    TracedCallback<Ptr<const Packet>> m_enqueueTrace; ///< A packet is queued
    TracedCallback<Ptr<const Packet>> m_dequeueTrace; ///< A packet leaves for the air
    TracedCallback<Ptr<const Packet>> m_dropTrace;    ///< A packet is refused or flushed
};

} // namespace ns3::irsfd

#endif // IRS_FD_TX_QUEUE_H
