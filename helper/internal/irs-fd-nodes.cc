// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-nodes.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/random-waypoint-mobility-model.h"

namespace ns3::irsfd::internal
{

namespace
{

Ptr<Node>
CreateNode(const Vector& position, Ptr<MobilityModel> mobility)
{
    mobility->SetPosition(position);
    auto node = CreateObject<Node>();
    node->AggregateObject(mobility);
    return node;
}

} // namespace

Ptr<Node>
CreateStillNode(const Vector& position)
{
    return CreateNode(position, CreateObject<ConstantPositionMobilityModel>());
}

Ptr<Node>
CreateNodeIn(Ptr<PositionAllocator> area, double speedMps, Ptr<PositionAllocator> range)
{
    if (speedMps == 0)
    {
        return CreateStillNode(area->GetNext());
    }
    const auto constant = [](double value) {
        return PointerValue(
            CreateObjectWithAttributes<ConstantRandomVariable>("Constant", DoubleValue(value)));
    };
    const auto walk = CreateObject<RandomWaypointMobilityModel>();
    walk->SetAttribute("Speed", constant(speedMps));
    walk->SetAttribute("Pause", constant(0));
    walk->SetAttribute("PositionAllocator", PointerValue(range ? range : area));
    return CreateNode(area->GetNext(), walk);
}

} // namespace ns3::irsfd::internal
