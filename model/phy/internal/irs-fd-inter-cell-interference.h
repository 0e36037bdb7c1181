// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_INTER_CELL_INTERFERENCE_H
#define IRS_FD_INTER_CELL_INTERFERENCE_H

#include "irs-fd-active-cell.h"

namespace ns3::irsfd::internal
{

/// What a cell's receivers hear of other cells in one sub-band.
struct InterCellInterference
{
    Eigen::VectorXd atDlUsersW;
    Eigen::MatrixXcd atBs; ///< Streams that have the interference's covariance; empty if none
};

/// The same in each sub-band.
struct Heard
{
    std::vector<InterCellInterference> all;
    std::vector<InterCellInterference>
        measured; ///< The part that is not from coordinating neighbours
};

/// @return what the cell at that place hears; `links` may be null if it is alone
Heard Hear(const CrossLinks* links, const std::vector<ActiveCell>& cells, size_t victim);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_INTER_CELL_INTERFERENCE_H
