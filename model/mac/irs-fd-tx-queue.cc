// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-tx-queue.h"

namespace ns3::irsfd
{

NS_OBJECT_ENSURE_REGISTERED(IrsFdTxQueue);

TypeId
IrsFdTxQueue::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::irsfd::IrsFdTxQueue")
            .SetParent<Object>()
            .SetGroupName("IrsFd")
            .AddConstructor<IrsFdTxQueue>()
            .AddAttribute("MaxSize",
                          "The limit of each peer's queue. A frame carries only what is queued "
                          "when it starts, so this must hold more than one frame's packets.",
                          QueueSizeValue(QueueSize("256p")),
                          MakeQueueSizeAccessor(&IrsFdTxQueue::m_maxSize),
                          MakeQueueSizeChecker())
            .AddAttribute(
                "DiscardTime",
                "A packet that is not delivered this long after it was queued is dropped.",
                TimeValue(Seconds(10)),
                MakeTimeAccessor(&IrsFdTxQueue::m_discardTime),
                MakeTimeChecker(TimeStep(1)))
            .AddTraceSource("Enqueue",
                            "A packet is queued.",
                            MakeTraceSourceAccessor(&IrsFdTxQueue::m_enqueueTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Dequeue",
                            "A packet leaves for the air.",
                            MakeTraceSourceAccessor(&IrsFdTxQueue::m_dequeueTrace),
                            "ns3::Packet::TracedCallback")
            .AddTraceSource("Drop",
                            "A packet finds its queue full, or its terminal detaches.",
                            MakeTraceSourceAccessor(&IrsFdTxQueue::m_dropTrace),
                            "ns3::Packet::TracedCallback");
    return tid;
}

uint32_t
IrsFdTxQueue::GetNPackets() const
{
    return m_packets;
}

} // namespace ns3::irsfd
