// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CEILINGS_H
#define IRS_FD_CEILINGS_H

#include "irs-fd-objective.h"

namespace ns3::irsfd::internal::fast
{

/**
 * Handles rate ceilings: power control puts users exactly on them, and the method of multipliers
 * finds the prices with which the ascent keeps them near. Each call expects the objective to have
 * been evaluated at the point, and leaves it so.
 */
class Ceilings
{
  public:
    explicit Ceilings(Objective& objective);

    /// Whether any ceiling shapes the point.
    bool Bind(const Point& point) const;

    /// Move the point onto its ceilings and price them anew: always, or only if they have changed
    /// or are far overshot.
    void Adopt(Point& point, bool always);

    /// Correct the prices after an ascent. Returns whether they were already right.
    bool UpdatePrices(Point& point);

    /// Scale the users' powers until each with a ceiling that binds is a hair above it.
    void Meet(Point& point);

    /// Whether any user has a ceiling in each sub-band, and powers are free.
    bool BindBands() const;

    /// Take away the power that lifts a user above its ceiling in a sub-band.
    void TrimBands(Point& point);

    /// After Meet(), set the reach of each user on its ceiling: its rate at a fair power.
    void FindReach(Point& point);

  private:
    bool IsRegulated(const Point& point, Index user) const;
    void FindPowers();
    bool TrimDownlinkBands(Point& point);
    bool TrimUplinkBands(Point& point);
    bool TrimShape(Point& point, Index user);
    bool FindFactors(const Point& point);
    void ScaleDownlink(Point& point);
    void PriceByInterference(Point& point);
    double GetLeastPrice(Index user) const;

    Objective& m_objective;
    Vector m_powers;  ///< Each user's share of its transmitter's budget
    Vector m_factors; ///< What each user's power should be multiplied by
    Vector m_gradient;
    Index m_yielding{-1}; ///< A user that Meet() lets fall short of its ceiling
};

} // namespace ns3::irsfd::internal::fast

#endif // IRS_FD_CEILINGS_H
