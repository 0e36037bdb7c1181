// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-deployment-helper.h"

#include "../model/simulator/detail/irs-fd-checks.h"
#include "internal/irs-fd-nodes.h"

#include "ns3/irs-fd-bs-net-device.h"

namespace ns3::irsfd
{

using namespace internal;

IrsFdDeploymentHelper::Nodes
IrsFdDeploymentHelper::CreateNodes(int64_t stream, Vector origin) const
{
    constexpr double STATION_HEIGHT_M = 3;
    constexpr double USER_HEIGHT_M = 1;
    constexpr double MIN_WALK_RADIUS_M = 0.1; // A walk in less would be all turns

    RequireRange("a deployment's dlUsers", dlUsers, 0, IrsFdBsNetDevice::MAX_TERMINALS);
    RequireRange("a deployment's ulUsers", ulUsers, 0, IrsFdBsNetDevice::MAX_TERMINALS);
    RequireRange("a deployment's dlCentreM", dlCentreM, -MAX_LENGTH_M, MAX_LENGTH_M);
    RequireRange("a deployment's ulCentreM", ulCentreM, -MAX_LENGTH_M, MAX_LENGTH_M);
    RequireRange("a deployment's speedMps", speedMps, 0, MAX_SPEED_MPS);
    RequireRange("a deployment's radiusM",
                 radiusM,
                 speedMps > 0 ? MIN_WALK_RADIUS_M : 0,
                 MAX_LENGTH_M);
    RequireRange("a deployment's surfaceHeightM", surfaceHeightM, 0, MAX_LENGTH_M);

    const auto createUsers = [&](uint32_t count, double centreM, int64_t groupStream) {
        auto disc = CreateObject<UniformDiscPositionAllocator>();
        disc->SetRho(radiusM);
        disc->SetX(origin.x + centreM);
        disc->SetY(origin.y);
        disc->SetZ(origin.z + USER_HEIGHT_M);
        disc->AssignStreams(groupStream);
        NodeContainer users;
        for (uint32_t n = 0; n < count; ++n)
        {
            users.Add(CreateNodeIn(disc, speedMps));
        }
        return users;
    };
    return {CreateStillNode(origin + Vector(0, 0, STATION_HEIGHT_M)),
            CreateStillNode(origin + Vector(0, 0, surfaceHeightM)),
            createUsers(dlUsers, dlCentreM, stream),
            createUsers(ulUsers, ulCentreM, stream + 1)};
}

} // namespace ns3::irsfd
