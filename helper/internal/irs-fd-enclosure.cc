// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-enclosure.h"

#include "../../model/channel/detail/irs-fd-geometry.h"
#include "../../model/simulator/detail/irs-fd-background.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

constexpr double SAME_PLACE_M = 1e-3;
constexpr double LONGEST_WALK_S = 1e6; ///< No run is longer, and far more would overflow a Time

Eigen::Vector3d
Flatten(const Vector& vector)
{
    return {vector.x, vector.y, 0};
}

/// The next edge or disc on a node's way.
struct Obstacle
{
    double timeS{LONGEST_WALK_S};
    Eigen::Vector3d normal{0, 0, 0}; ///< For an edge, as in Enclosure::edgesM
    bool isEdge{false};
};

Obstacle
FindObstacle(const Enclosure& enclosure,
             const Eigen::Vector3d& offset,
             const Eigen::Vector3d& velocity)
{
    Obstacle next;
    for (const Vector& edge : enclosure.edgesM)
    {
        const Eigen::Vector3d normal = Flatten(edge);
        const double timeS = (normal - offset).dot(normal) / velocity.dot(normal);
        if (velocity.dot(normal) > 0 && timeS < next.timeS)
        {
            next = {timeS, normal, true};
        }
    }
    // The smaller root of |offset + t velocity| = keepOutM.
    const double approach = -offset.dot(velocity);
    const double discriminant =
        approach * approach -
        velocity.squaredNorm() * (offset.squaredNorm() - enclosure.keepOutM * enclosure.keepOutM);
    if (enclosure.keepOutM > 0 && approach > 0 && discriminant > 0)
    {
        const double timeS = (approach - std::sqrt(discriminant)) / velocity.squaredNorm();
        next = timeS < next.timeS ? Obstacle{timeS, offset + timeS * velocity, false} : next;
    }
    return next;
}

bool
HasTile(const Enclosure& enclosure, const Vector& centre)
{
    return enclosure.centres.empty() ||
           std::any_of(enclosure.centres.begin(), enclosure.centres.end(), [&](const Vector& own) {
               return CalculateDistance(own, centre) < SAME_PLACE_M;
           });
}

} // namespace

void
KeepInside(Ptr<ConstantVelocityMobilityModel> mobility,
           const Vector& centre,
           const std::shared_ptr<const Enclosure>& enclosure)
{
    const Time start = Simulator::Now();
    const Eigen::Vector3d from = ToEigen(mobility->GetPosition());
    const Eigen::Vector3d velocity = ToEigen(mobility->GetVelocity());
    const Obstacle next =
        FindObstacle(*enclosure, Flatten(mobility->GetPosition() - centre), velocity);
    if (next.normal.isZero(0))
    {
        return;
    }
    // A step early, so that rounding cannot carry it across.
    const Time delay = Max(Seconds(std::max(next.timeS, 0.0)) - TimeStep(1), Time());
    ScheduleInBackground(PeekPointer(mobility), delay, [=] {
        const Eigen::Vector3d expected = from + (Simulator::Now() - start).GetSeconds() * velocity;
        if (ToEigen(mobility->GetVelocity()) != velocity ||
            (ToEigen(mobility->GetPosition()) - expected).norm() > SAME_PLACE_M)
        {
            return;
        }
        const Vector beyond = centre + FromEigen(2 * next.normal);
        if (next.isEdge && HasTile(*enclosure, beyond))
        {
            KeepInside(mobility, beyond, enclosure);
            return;
        }
        const Eigen::Vector3d unit = next.normal.normalized();
        mobility->SetVelocity(FromEigen(velocity - 2 * velocity.dot(unit) * unit));
        KeepInside(mobility, centre, enclosure);
    });
}

} // namespace ns3::irsfd::internal
