// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_STARTS_H
#define IRS_FD_STARTS_H

#include "irs-fd-refiner.h"

#include <random>

namespace ns3::irsfd::internal::fast
{

/// Which directions are on. Ascent seldom leads from one family to another's best.
enum class Family
{
    DOWNLINK,
    UPLINK,
    BOTH,
};

/// The family that a point is in now. A silent point counts as DOWNLINK.
Family GetFamily(const ScaledProblem& scaled, const Point& point);

/// Makes the points that ascents start from.
class Starts
{
  public:
    explicit Starts(Refiner& refiner);

    /// Restart the random choices.
    void Seed(uint64_t seed);

    /// Save or restore how far they have come.
    void Exchange(Archive& archive);

    /// Whether the scaled problem has points of a family.
    bool Allows(Family family) const;

    /// A point with nobody on and all phases zero.
    Point MakeSilent() const;

    /// A point with random phases. The first (`variant` 0) serves all it can, later ones a few.
    Point MakeFresh(Family family, int variant);

    /**
     * Whether a family may do better with far fewer users than MakeFresh() turns on: both ways,
     * if the streams leave the arrays no dimension to avoid the SI; in the UL, if users outnumber
     * the antennas and each pays an SNR gap. No ascent finds that out.
     */
    bool IsCrowded(Family family) const;

    /// A point of a crowded family with random phases, and with one user and as many more as fit.
    Point MakeSparse(Family family, Index user, int variant);

    /// A point with both directions on, between a DL and a UL point. It has the DL point's users,
    /// and one `sender`, or if that is negative the UL point's.
    Point Join(const Point& downlink, const Point& uplink, Index sender, int variant);

    /// A point with a one-way point's phases, and the other direction's users on in place of its
    /// own.
    Point TurnRound(const Point& origin) const;

    /// A one-way point with the best users of a point of the other way on too: as many as the
    /// arrays have room for, and so many more for the surface to keep apart.
    Point AddDirection(const Point& origin, const Point& other, Index more = 0);

    /// A point like another, with a user added, dropped or swapped, or the surface turned to one.
    Point MakeNeighbour(const Point& point);

    /// Turn a point's phases by less than a step of the grid, so that they round another way.
    void Dither(Point& point);

    /// The point nearest to an allocation.
    Point Import(const Problem& problem, const Allocation& allocation);

    /// A uniform number in [0, 1).
    double Draw();

    /// A uniform whole number in [0, end).
    Index DrawBelow(Index end);

  private:
    Point MakeScattered();
    Index GetRoomForStreams(Index senders) const;
    Index Pick(const Point& point, Index begin, Index end, bool on);
    double GetCost(Index sender) const;
    void SwitchOn(Point& point, Index user) const;
    void SwitchOnSome(Point& point, Index begin, Index end, Index count);
    void TurnTowards(Point& point, Index user, double share);
    void SwapBeams(Point& point, Index user, Index other);
    double GetFirstSiDb(int variant);

    Refiner& m_refiner;
    const ScaledProblem& m_scaled;
    const Layout& m_layout;
    std::mt19937_64 m_random;
    Vector m_gradient;
};

} // namespace ns3::irsfd::internal::fast

#endif // IRS_FD_STARTS_H
