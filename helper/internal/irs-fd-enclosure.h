// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ENCLOSURE_H
#define IRS_FD_ENCLOSURE_H

#include "ns3/constant-velocity-mobility-model.h"

#include <memory>

namespace ns3::irsfd::internal
{

/// Level ground made of like convex tiles, such as a hall or the hexagons of a grid.
struct Enclosure
{
    std::vector<Vector> edgesM;  ///< From a tile's centre to the nearest point of each edge
    std::vector<Vector> centres; ///< Of the tiles; with none they go on for ever
    double keepOutM{0};          ///< The radius of a forbidden disc around each centre
};

/**
 * Make a node rebound from the outer edges and the discs, as light does from a mirror. That keeps a
 * uniform drop uniform. It is let go once a script sets its position or velocity.
 * @param mobility the node's, already moving
 * @param centre that of the tile where it is
 * @param enclosure where it is to stay
 */
void KeepInside(Ptr<ConstantVelocityMobilityModel> mobility,
                const Vector& centre,
                const std::shared_ptr<const Enclosure>& enclosure);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ENCLOSURE_H
