// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_DISTANT_CELLS_H
#define IRS_FD_DISTANT_CELLS_H

#include "irs-fd-active-cell.h"

namespace ns3::irsfd::internal
{

/// The paths from one cell to another that are computed in full. Users go by their places.
struct NearPaths
{
    bool bsToBs{false};
    std::vector<Eigen::Index> bsToUsers;    ///< The DL users that hear the other BS
    std::vector<Eigen::Index> usersToBs;    ///< The other cell's senders that the BS hears
    std::vector<Eigen::Index> usersToUsers; ///< Those that the DL users hear
};

/// What a cell's receivers hear of other cells in one sub-band.
struct Interference
{
    Eigen::VectorXd atDlUsersW;
    Eigen::MatrixXcd atBs; ///< A covariance; empty if there is none
};

/// @return every path from one cell to another
NearPaths GetAllPaths(const ActiveCell& from, const ActiveCell& to);

/**
 * Count a cell's weakest interferers by their mean powers, as many as the allowed error permits.
 * Coordinating neighbours, and leakage across a split band, are never among them.
 * @param means the frame's
 * @param cells all that is on the air
 * @param victim the cell's place among them
 * @param heard gains those means in each sub-band
 * @return for each cell, the paths that are left to compute
 */
std::vector<NearPaths> AddDistantCells(const MeanLinks& means,
                                       const std::vector<ActiveCell>& cells,
                                       size_t victim,
                                       std::vector<Interference>& heard);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_DISTANT_CELLS_H
