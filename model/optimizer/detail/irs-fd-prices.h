// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PRICES_H
#define IRS_FD_PRICES_H

#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd::internal
{

/// What a little more interference at a cell's receivers would take from its WSR, in one sub-band.
struct Prices
{
    Eigen::VectorXd dl;       ///< For a watt at each DL user
    Eigen::MatrixXcd filters; ///< A signal e at the BS costs |filters e|^2; a row for each sender
};

/// The prices of each sub-band under a solution. Like costs, they count by their mean.
std::vector<Prices> FindPrices(const Problem& problem, const Solution& solution);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_PRICES_H
