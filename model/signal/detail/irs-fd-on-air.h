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

    Eigen::VectorXd GetDlSinrs(const Problem& problem) const;

    /// What the BS hears besides its UL users.
    Disturbance GetUlDisturbance(const Problem& problem) const;

    /// The UL users' signals at the BS's antennas.
    Eigen::MatrixXcd GetUlSignals() const;
};

/// An allocation on a problem's channels, with its directions not yet separated.
std::vector<OnAir> PutOnAir(const Problem& problem, const Allocation& allocation);

/**
 * Under a split, replace the cell's own cross links by what leaks through them, and turn all powers
 * into densities over their direction's part. SINRs then follow as without a split.
 */
void Separate(const Problem& problem, std::vector<OnAir>& bands);

/**
 * What a BS's DL leaks into a BS's UL: the sender's emission, and the receiver's want of
 * selectivity.
 * @param split the split
 * @param links between the two, as the receive chains see them
 * @param precoders the sender's
 * @param rxNoise the receiver's, which the DL also raises
 * @return interferers for each sub-band
 */
BandLinks GetBsLeakage(const BandSplit& split,
                       const BandLinks& links,
                       const BandLinks& precoders,
                       double rxNoise);

/// What leaks from a watt of each UL user (column) into each DL user, over a whole sub-band's
/// width.
Eigen::MatrixXd GetTerminalLeakage(const BandSplit& split, const BandLinks& links);

/// Add columns to a matrix that may be empty.
void AppendColumns(Eigen::MatrixXcd& matrix, const Eigen::MatrixXcd& more);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ON_AIR_H
