// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ESTIMATION_H
#define IRS_FD_ESTIMATION_H

#include "ns3/irs-fd-problem.h"

namespace ns3::irsfd::internal
{

/// The variance of an entry of each estimate; for users' links, one for each user.
struct LinkVariances
{
    double gt{0};
    double gr{0};
    double gsi{0};
    std::vector<double> hd;
    std::vector<double> hr;
    std::vector<double> fd;
    std::vector<double> fr;
};

/// What keeps a BS from knowing its effective channels.
struct Uncertainty
{
    double userError{0};        ///< Normalized mean squared error of the users' links
    double siError{0};          ///< The same for gsi, gt and gr
    BandMatrices older;         ///< The channels one delay before those measured; empty if none
    Eigen::ArrayXd meanPhasors; ///< Each element's mean of exp(j phase error)
    LinkVariances learned;      ///< The errors that the channels have already
    uint64_t key{0};            ///< Fixes the estimation errors
    bool measured{false};       ///< Whether the channels hold those errors already
};

/**
 * Turn measured channels into estimates, and state their expected errors.
 * @param uncertainty what goes wrong
 * @param problem holds the true channels at the time of measurement, and the users' ids
 */
void Blur(const Uncertainty& uncertainty, Problem& problem);

/// Put noisy measurements in place of all true channels, so that Blur() states errors from those.
void KeepOnlyMeasurements(Uncertainty& uncertainty, Problem& problem);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ESTIMATION_H
