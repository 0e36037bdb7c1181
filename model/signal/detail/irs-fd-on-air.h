// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ON_AIR_H
#define IRS_FD_ON_AIR_H

#include "irs-fd-receivers.h"

namespace ns3::irsfd::internal
{

using BandLinks = std::vector<Eigen::MatrixXcd>; ///< A matrix for each sub-band

/// What a cell's receivers are up against in one sub-band.
struct OnAir
{
    EffectiveChannel own;
    Surroundings interCell; ///< With no paths left by way of the surface
    Eigen::MatrixXcd precoder;
    Eigen::VectorXd ulPowersW;
    bool apart{false}; ///< Whether the DL reaches the UL only as leakage, which interCell holds

    Eigen::VectorXd GetDlSinrs(const Problem& problem) const;

    /// What the BS hears besides its UL users.
    Disturbance GetUlDisturbance(const Problem& problem) const;

    /// The UL users' signals at the BS's antennas.
    Eigen::MatrixXcd GetUlSignals() const;
};

/// An allocation on a problem's channels, with its directions not yet separated.
std::vector<OnAir> PutOnAir(const Problem& problem, const Allocation& allocation);

/// Add columns to a matrix that may be empty.
void AppendColumns(Eigen::MatrixXcd& matrix, const Eigen::MatrixXcd& more);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ON_AIR_H
