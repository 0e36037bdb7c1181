// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_DEPLOYMENT_HELPER_H
#define IRS_FD_DEPLOYMENT_HELPER_H

#include "ns3/node-container.h"
#include "ns3/vector.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Places the nodes of one cell as Qiu et al., arXiv:2306.14102, do: a BS 3 m up, a surface above
 * it, and a disc of users for each direction, 1 m up. The defaults are the paper's general setup.
 */
struct IrsFdDeploymentHelper
{
    /// The nodes of one cell, each with a mobility model.
    struct Nodes
    {
        Ptr<Node> baseStation; ///< For IrsFdHelper::Install(), like the others
        Ptr<Node> surface;     ///< Above the base station
        NodeContainer dlUsers; ///< In their disc
        NodeContainer ulUsers; ///< In theirs
    };

    static constexpr int64_t STREAMS = 2; ///< How many CreateNodes() uses

    uint32_t dlUsers{6};        ///< How many stand in the DL's disc
    uint32_t ulUsers{2};        ///< How many stand in the UL's
    double dlCentreM{25};       ///< The centre of the DL's disc, along x
    double ulCentreM{15};       ///< That of the UL's; -15 puts the two groups apart
    double radiusM{5};          ///< Of both discs
    double surfaceHeightM{5.5}; ///< Above the ground
    double speedMps{0};         ///< Of the users

    /**
     * Users start uniformly in their discs. With a speed, they walk from one random point of the
     * disc to the next for ever, so the simulation needs a Simulator::Stop().
     * @param stream the first of STREAMS streams; the same gives the same drop and walks
     * @param origin the point on the ground beneath the BS
     * @return the nodes; a field out of range throws an Error that names it
     */
    Nodes CreateNodes(int64_t stream, Vector origin = {}) const;
};

} // namespace ns3::irsfd

#endif // IRS_FD_DEPLOYMENT_HELPER_H
