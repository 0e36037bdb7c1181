// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_POINT_H
#define IRS_FD_POINT_H

#include "../../detail/irs-fd-archive.h"
#include "irs-fd-scaled-problem.h"

namespace ns3::irsfd::internal::fast
{

/**
 * Where each variable sits in a Point's vector. The phases come first.
 *
 * Precoders are not variables. Every stationary precoder has the direction
 * (I + sum_j b_j b_j^H)^-1 b_k, where b_j is a scaled DL channel or the SI channel as a UL
 * receive filter sees it. The variables are those scales and filters, so the beams keep their
 * nulls however far the phases or the channels move.
 */
class Layout
{
  public:
    explicit Layout(const ScaledProblem& scaled)
        : m_scaled(scaled)
    {
    }

    /// The log of the BS's amplitude, at most 0. The UL users' levels follow it.
    Index BsLevel() const
    {
        return m_scaled.shape.stride;
    }

    /// The log of a UL user's amplitude, at most 0.
    Index UlLevel(Index user) const
    {
        return BsLevel() + 1 + user - m_scaled.dlUsers;
    }

    /// The first place after the levels.
    Index EndOfLevels() const
    {
        return BsLevel() + 1 + m_scaled.ulUsers;
    }

    /// A DL stream's amplitude, up to a factor that all share.
    Index Share(Index band, Index user) const
    {
        return EndOfLevels() + band * GetBandSize() + user;
    }

    /// The log of how hard other beams avoid a DL user, beyond what its share implies.
    Index Guard(Index band, Index user) const
    {
        return Share(band, user) + m_scaled.dlUsers;
    }

    /// The Nr complex entries of the filter through which the beams avoid a UL user.
    Index Filter(Index band, Index user) const
    {
        return Guard(band, m_scaled.dlUsers) + 2 * m_scaled.rxAntennas * (user - m_scaled.dlUsers);
    }

    /// A UL user's amplitude in a sub-band, up to a factor. It exists if the problem has shapes.
    Index Shape(Index band, Index user) const
    {
        return Filter(band, Count(m_scaled.users)) + user - m_scaled.dlUsers;
    }

    /// The padded length of the vector.
    Index GetSize() const
    {
        return Pad(Share(Count(m_scaled.bands), 0));
    }

  private:
    Index GetBandSize() const
    {
        return 2 * (m_scaled.dlUsers + m_scaled.rxAntennas * m_scaled.ulUsers) +
               (m_scaled.hasShapes ? m_scaled.ulUsers : 0);
    }

    const ScaledProblem& m_scaled;
};

/// How a Point treats one user.
struct Service
{
    bool on{false};    ///< If not, it gets exactly no power
    double price{1};   ///< What rate at its ceiling is worth, over its weight: a multiplier
    double ceiling{0}; ///< The ceiling that the price was found for
    double rate{0};    ///< Its rate in nats, when the point was last scored
    double reach{0};   ///< About what it would have been with no ceiling

    /// Save or restore it.
    void Exchange(Archive& archive)
    {
        archive(on, price, ceiling, rate, reach);
    }
};

/// One candidate answer.
struct Point
{
    Vector x;                      ///< The variables, as Layout places them
    std::vector<Service> users;    ///< One per user of the scaled problem
    std::vector<Matrix> whitening; ///< Per sub-band, what transceiver noise and victims do to beams
    double siScale{1};             ///< Shrinks the SI channel's amplitude during continuation
    bool onGrid{false};            ///< Whether the phases are discrete, and move only by flips
    double value{-UNLIMITED};      ///< The WSR in nats over the largest weight, less the cost
    double cost{0}; ///< What other cells charge. Both are as when it was last scored.

    /// Save or restore it.
    void Exchange(Archive& archive)
    {
        archive(x, users, whitening, siScale, onGrid, value, cost);
    }
};

} // namespace ns3::irsfd::internal::fast

#endif // IRS_FD_POINT_H
