// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_OUTSIDE_H
#define IRS_FD_OUTSIDE_H

#include "irs-fd-active-cell.h"

namespace ns3::irsfd::internal
{

/// What a cell's receivers hear of other cells in one sub-band.
struct Outside
{
    Eigen::VectorXd atDlUsersW;
    Eigen::MatrixXcd atBs; ///< Streams that have the interference's covariance; empty if none
};

/// The same in each sub-band.
struct Heard
{
    std::vector<Outside> all;
    std::vector<Outside> measured; ///< The part that is not from coordinating neighbours
};

/// @return what the cell at that place hears; `links` may be null if it is alone
Heard Hear(const CrossLinks* links, const std::vector<ActiveCell>& cells, size_t victim);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_OUTSIDE_H
