// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/irs-fd-deployment-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

namespace ns3::irsfd::test::deployment_suite
{
namespace
{

using Deployment = IrsFdDeploymentHelper;

Vector
GetPosition(Ptr<Node> node)
{
    return node->GetObject<MobilityModel>()->GetPosition();
}

void
UsersAreUniformInTheirDiscs()
{
    Deployment deployment;
    deployment.dlUsers = 1000;
    const auto nodes = deployment.CreateNodes(4, {100, 50, 0});
    IRS_FD_EXPECT(CalculateDistance(GetPosition(nodes.baseStation), {100, 50, 3}) == 0);
    IRS_FD_EXPECT(CalculateDistance(GetPosition(nodes.surface), {100, 50, 5.5}) == 0);
    double meanSquare = 0;
    for (uint32_t n = 0; n < 1000; ++n)
    {
        const double radius = CalculateDistance(GetPosition(nodes.dlUsers.Get(n)), {125, 50, 1});
        IRS_FD_EXPECT_BETWEEN(radius, 0, 5);
        meanSquare += radius * radius / 1000;
    }
    IRS_FD_EXPECT_NEAR(meanSquare, 12.5, 0.8);

    const Vector ul = GetPosition(nodes.ulUsers.Get(1));
    IRS_FD_EXPECT_BETWEEN(CalculateDistance(ul, {115, 50, 1}), 0, 5);
    const auto again = Deployment().CreateNodes(4, {100, 50, 0});
    IRS_FD_EXPECT(CalculateDistance(GetPosition(again.ulUsers.Get(1)), ul) == 0);
}

void
UsersKeepWalkingInTheirDiscs()
{
    Deployment deployment;
    deployment.speedMps = 3;
    const auto walk = [&] {
        const auto mobility = deployment.CreateNodes(4).dlUsers.Get(2)->GetObject<MobilityModel>();
        for (int step = 0; step < 200; ++step)
        {
            Advance(Seconds(0.3));
            IRS_FD_EXPECT_NEAR(mobility->GetVelocity().GetLength(), 3, 1e-9);
            IRS_FD_EXPECT_BETWEEN(CalculateDistance(mobility->GetPosition(), {25, 0, 1}), 0, 5);
        }
        const Vector end = mobility->GetPosition();
        Simulator::Destroy();
        return end;
    };
    const Vector first = walk();
    IRS_FD_EXPECT(CalculateDistance(walk(), first) == 0);
}

void
BadFieldsAreNamed()
{
    Deployment deployment;
    deployment.speedMps = NAN;
    IRS_FD_EXPECT_ERROR(deployment.CreateNodes(0), "speedMps");
    deployment.speedMps = 1;
    deployment.radiusM = 0;
    IRS_FD_EXPECT_ERROR(deployment.CreateNodes(0), "radiusM");
}

const Suite SUITE("irs-fd-deployment",
                  {{"users are uniform in their discs", UsersAreUniformInTheirDiscs},
                   {"users keep walking in their discs", UsersKeepWalkingInTheirDiscs},
                   {"bad fields are named", BadFieldsAreNamed}});

} // namespace
} // namespace ns3::irsfd::test::deployment_suite
