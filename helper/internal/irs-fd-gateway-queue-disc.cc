// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-gateway-queue-disc.h"

#include "../../model/mac/detail/irs-fd-address-resolution.h"
#include "../../model/simulator/detail/irs-fd-script-events.h"

#include "ns3/fq-codel-queue-disc.h"

#include <utility>

namespace ns3::irsfd::internal
{

TypeId
GatewayQueueDisc::GetTypeId()
{
    static TypeId tid = TypeId("ns3::irsfd::internal::GatewayQueueDisc")
                            .SetParent<QueueDisc>()
                            .SetGroupName("IrsFd")
                            .HideFromDocumentation();
    return tid;
}

GatewayQueueDisc::GatewayQueueDisc(uint32_t nodeId,
                                   uint16_t mtu,
                                   std::function<Time(Mac48Address)> getWait)
    : QueueDisc(QueueDiscSizePolicy::NO_LIMITS),
      m_nodeId(nodeId),
      m_mtu(mtu),
      m_getWait(std::move(getWait))
{
}

void
GatewayQueueDisc::NotifyPassed(Mac48Address address)
{
    Resume(address, &Lane::passing);
}

void
GatewayQueueDisc::Resume(Mac48Address address, bool Lane::* flag)
{
    const auto found = m_lanes.find(address);
    if (found == m_lanes.end())
    {
        return;
    }
    found->second.*flag = false;
    if (found->second.queue->GetNPackets() > 0)
    {
        m_due.push_back(address);
        Run();
    }
}

bool
GatewayQueueDisc::DoEnqueue(Ptr<QueueDiscItem> item)
{
    // Address resolution goes by the control channel, so it shares the lane that never waits.
    const auto destination = Mac48Address::ConvertFrom(item->GetAddress());
    const Mac48Address address = destination.IsGroup() || IsAddressResolution(*item)
                                     ? Mac48Address::GetBroadcast()
                                     : destination;
    Lane& lane = m_lanes[address];
    if (!lane.queue)
    {
        const auto queue = CreateObject<FqCoDelQueueDisc>();
        queue->SetQuantum(m_mtu);
        queue->Initialize();
        const auto member = CreateObject<QueueDiscClass>();
        member->SetQueueDisc(queue);
        AddQueueDiscClass(member);
        lane.queue = queue;
    }
    m_due.push_back(address);
    return lane.queue->Enqueue(item);
}

Ptr<QueueDiscItem>
GatewayQueueDisc::DoDequeue()
{
    while (!m_due.empty())
    {
        const Mac48Address address = m_due.front();
        m_due.pop_front();
        Lane& lane = m_lanes.at(address);
        if (lane.passing)
        {
            continue;
        }
        const Time wait = m_getWait(address);
        if (wait.IsZero())
        {
            if (const Ptr<QueueDiscItem> item = lane.queue->Dequeue())
            {
                lane.passing = !address.IsGroup();
                return item;
            }
        }
        else if (!std::exchange(lane.waiting, true))
        {
            ScheduleOnNode(m_nodeId, wait, [self = Ptr<GatewayQueueDisc>(this), address] {
                self->Resume(address, &Lane::waiting);
            });
        }
    }
    return nullptr;
}

bool
GatewayQueueDisc::CheckConfig()
{
    return true;
}

void
GatewayQueueDisc::InitializeParams()
{
}

void
GatewayQueueDisc::DoDispose()
{
    m_lanes.clear();
    m_due.clear();
    QueueDisc::DoDispose();
}

} // namespace ns3::irsfd::internal
