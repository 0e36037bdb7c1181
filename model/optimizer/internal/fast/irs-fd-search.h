// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SEARCH_H
#define IRS_FD_SEARCH_H

#include "irs-fd-starts.h"

namespace ns3::irsfd::internal::fast
{

/// A local optimum worth keeping.
struct Incumbent
{
    Point point;           ///< Where it is
    int age{0};            ///< Frames since it was last refined
    bool converged{false}; ///< Whether that ascent ran out of gains before it ran out of steps

    /// With discrete phases, the continuous optimum beside it. Flips alone cannot follow a channel.
    std::optional<Point> relaxation{};
    double relaxationShare{
        1}; ///< The share of the relaxation's value that a search of the grid reached

    /// Save or restore it.
    void Exchange(Archive& archive)
    {
        archive(point, age, converged, relaxation, relaxationShare);
    }
};

/// A few distinct local optima of one set of users, the best of each family among them.
class Pool
{
  public:
    /// Add a scored point, unless a better one is much the same. May drop another.
    void Offer(const ScaledProblem& scaled, Incumbent newcomer);

    /// The member with the highest value. There must be one.
    Incumbent& GetBest();

    /// The best of the members refined in this frame. The others' values are only forecasts.
    const Incumbent& GetAnswer() const;

    /// A family's best member, or null.
    const Incumbent* FindBest(const ScaledProblem& scaled, Family family) const;

    std::vector<Incumbent> members; ///< In no order
};

/// Looks for the global optimum: many short ascents, of which only the promising go on.
class Search
{
  public:
    explicit Search(const ScaledProblem& scaled);

    /// Fill a pool from nothing or add to it, then polish its leaders.
    void Run(Pool& pool, double effort);

    /// Fill an empty pool for one frame's use: each direction alone, and then the better one with
    /// the other's best users. Any effort goes into challengers.
    void SearchGreedily(Pool& pool, double effort);

    /// Try a few starts that turn on a direction which a pool's one member leaves off.
    void Widen(Pool& pool);

    /// Try one more start against a pool that is not empty.
    void Challenge(Pool& pool);

    /// Refine a member for at most so many steps.
    void Refine(Incumbent& incumbent, int steps, double tolerance);

    /// Whether a pool's answer puts every user on its ceiling, so that nothing can beat it.
    bool IsUnbeatable(const Pool& pool) const;

    /// The work done so far, in evaluations with one direction on.
    double GetWork() const;

    Refiner refiner; ///< Climbs
    Starts starts;   ///< Says from where

  private:
    double GetBudget(double effort) const;
    void PutOnGrid(Incumbent& candidate, bool dither);
    void Open(Pool& pool, double end);
    void OpenSparse(Pool& pool, Family family, double end);
    Point MakeJoint(const Pool& pool, Index sender, int variant);
    Family ChooseFamily(Pool& pool);
    void HalveSuccessively(Pool& pool, Point point, bool mustFinish);
    void Polish(Pool& pool, double effort);

    const ScaledProblem& m_scaled;
};

} // namespace ns3::irsfd::internal::fast

#endif // IRS_FD_SEARCH_H
