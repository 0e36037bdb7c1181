// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_LOG_DET_TERMS_H
#define IRS_FD_LOG_DET_TERMS_H

#include "ns3/irs-fd-problem.h"

namespace ns3::irsfd::internal
{

constexpr Eigen::Index AT_BS = -1; ///< The receiver that is no DL user

/**
 * One term of the WSR: a weight times ln det(I + R R^H), where R has a column for each stream that
 * one receiver hears, over its noise. The terms of positive weight are the paper's h, and the
 * others are its g.
 */
struct LogDetTerm
{
    double weight{0};             ///< In bit/s/Hz per nat
    Eigen::Index receiver{AT_BS}; ///< A DL user, or the BS
    double noiseAmplitude{1};     ///< The square root of the receiver's noise power
    Eigen::VectorXd heard;        ///< 1 or 0 for each DL stream, then for each UL user

    /// The channel from the BS's transmit antennas to the receiver, over its noise.
    Eigen::MatrixXcd FromBs(const EffectiveChannel& channel) const;

    /// The channel from the UL users, over the noise, with zeros for those that are not heard.
    Eigen::MatrixXcd FromUsers(const EffectiveChannel& channel) const;

    /// R.
    Eigen::MatrixXcd GetReceived(const EffectiveChannel& channel,
                                 const Allocation& allocation) const;
};

/// The terms of a flat problem's WSR, with UL users decoded in Problem::GetDecodingOrder().
std::vector<LogDetTerm> GetLogDetTerms(const Problem& problem);

/**
 * The lower triangular L^-1, where L L^H = I + R R^H. The product is never formed, as SI 100 dB
 * above the noise would round the identity away.
 */
Eigen::MatrixXcd GetWhitener(const Eigen::MatrixXcd& received);

/// ln det(T T^H) of a triangular matrix with a positive diagonal.
double GetGramLogDet(const Eigen::MatrixXcd& triangular);

/// The matrix product. One instance of it compiles far sooner than an expression at each use.
Eigen::MatrixXcd Times(const Eigen::MatrixXcd& left, const Eigen::MatrixXcd& right);

/// A A^H.
Eigen::MatrixXcd Gram(const Eigen::MatrixXcd& a);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_LOG_DET_TERMS_H
