// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PHASE_RULES_H
#define IRS_FD_PHASE_RULES_H

#include "../../detail/irs-fd-archive.h"

#include "ns3/irs-fd-problem.h"

#include <random>

namespace ns3::irsfd::internal
{

/// Whether the problem has elements whose coefficients it leaves open.
bool HasFreeSurface(const Problem& problem);

/// Uniform random phases, each rounded to one that the element can take.
Eigen::VectorXcd DrawReflection(const Problem& problem, std::mt19937_64& draws);

/**
 * Descend from `start` to the least squared Frobenius norm of the SI channel, summed over
 * sub-bands. With `relaxed`, a coefficient is anywhere within the peak amplitude: the problem is
 * then convex, and its minimum bounds what a real surface can do.
 */
Eigen::VectorXcd MinimizeSi(const Problem& problem, Eigen::VectorXcd start, bool relaxed);

/// MinimizeSi() from frame to frame. The loop seldom moves, so most frames cost a comparison.
class SiTracker
{
  public:
    /// The surface for this frame. `draws` gives the start when there is no earlier surface.
    Eigen::VectorXcd Track(const Problem& problem, std::mt19937_64& draws, bool relaxed);

    /// Save or restore what it remembers.
    void Exchange(Archive& archive)
    {
        archive(m_loop, m_elements, m_reflection);
    }

  private:
    BandMatrices m_loop;           ///< The channels that m_reflection was found for
    ElementModel m_elements;       ///< The hardware that it was found for
    Eigen::VectorXcd m_reflection; ///< The last surface
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_PHASE_RULES_H
