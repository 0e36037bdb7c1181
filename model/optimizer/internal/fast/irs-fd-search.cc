// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-search.h"

#include "irs-fd-tuning.h"

#include <algorithm>
#include <numeric>

namespace ns3::irsfd::internal::fast
{

namespace
{

constexpr std::array FAMILIES{Family::DOWNLINK, Family::UPLINK, Family::BOTH};

/// Whether two points serve the same users at about the same rates.
bool
AreAlike(const Point& a, const Point& b)
{
    const auto alike = [](const Service& x, const Service& y) {
        return x.on == y.on && std::abs(x.rate - y.rate) < TUNING.search.alikeNats;
    };
    return std::equal(a.users.begin(), a.users.end(), b.users.begin(), alike);
}

bool
IsWorse(const Incumbent& a, const Incumbent& b)
{
    return a.point.value < b.point.value;
}

} // namespace

void
Pool::Offer(const ScaledProblem& scaled, Incumbent newcomer)
{
    for (Incumbent& member : members)
    {
        if (AreAlike(member.point, newcomer.point))
        {
            if (IsWorse(member, newcomer))
            {
                member = std::move(newcomer);
            }
            return;
        }
    }
    members.push_back(std::move(newcomer));
    if (members.size() <= TUNING.search.poolSize)
    {
        return;
    }
    auto worst = members.end();
    for (auto member = members.begin(); member != members.end(); ++member)
    {
        if (&*member != FindBest(scaled, GetFamily(scaled, member->point)) &&
            (worst == members.end() || IsWorse(*member, *worst)))
        {
            worst = member;
        }
    }
    members.erase(worst);
}

Incumbent&
Pool::GetBest()
{
    return *std::max_element(members.begin(), members.end(), IsWorse);
}

const Incumbent&
Pool::GetAnswer() const
{
    return *std::max_element(members.begin(),
                             members.end(),
                             [](const Incumbent& a, const Incumbent& b) {
                                 return std::pair(a.age == 0, a.point.value) <
                                        std::pair(b.age == 0, b.point.value);
                             });
}

const Incumbent*
Pool::FindBest(const ScaledProblem& scaled, Family family) const
{
    const Incumbent* best = nullptr;
    for (const Incumbent& member : members)
    {
        if (GetFamily(scaled, member.point) == family &&
            (best == nullptr || IsWorse(*best, member)))
        {
            best = &member;
        }
    }
    return best;
}

Search::Search(const ScaledProblem& scaled)
    : refiner(scaled),
      starts(refiner),
      m_scaled(scaled)
{
}

bool
Search::IsUnbeatable(const Pool& pool) const
{
    const std::vector<Service>& served = pool.GetAnswer().point.users;
    const auto met = [](const Service& service, const ScaledUser& user) {
        return service.rate >= user.ceiling;
    };
    return std::equal(served.begin(), served.end(), m_scaled.users.begin(), met);
}

double
Search::GetWork() const
{
    return refiner.objective.work;
}

void
Search::Refine(Incumbent& incumbent, int steps, double tolerance)
{
    refiner.objective.work += 1; // So that a budget runs out even if no evaluation is new
    incumbent.converged = refiner.Refine(incumbent.point, steps, tolerance);
    incumbent.age = 0;
}

void
Search::HalveSuccessively(Pool& pool, Point point, bool mustFinish)
{
    const double lead = pool.members.empty() ? 0 : pool.GetBest().point.value;
    Incumbent candidate{std::move(point)};
    Refine(candidate, TUNING.search.firstRoundSteps, TUNING.search.halvingTolerance);
    if (!candidate.converged && candidate.point.value > TUNING.search.secondRoundShare * lead)
    {
        Refine(candidate, TUNING.search.secondRoundSteps, TUNING.search.halvingTolerance);
    }
    if (!candidate.converged && candidate.point.value > TUNING.search.thirdRoundShare * lead &&
        !mustFinish)
    {
        Refine(candidate, TUNING.search.thirdRoundSteps, TUNING.search.halvingTolerance);
    }
    if (m_scaled.IsDiscrete())
    {
        if (!mustFinish && candidate.point.value <= lead)
        {
            return;
        }
        PutOnGrid(candidate, !mustFinish);
    }
    pool.Offer(m_scaled, std::move(candidate));
}

void
Search::PutOnGrid(Incumbent& candidate, bool dither)
{
    candidate.relaxation = candidate.point;
    if (dither)
    {
        starts.Dither(candidate.point);
    }
    refiner.Quantize(candidate.point, TUNING.search.halvingTolerance);
    candidate.relaxationShare =
        candidate.point.value / std::max(candidate.relaxation->value, 1e-100);
}

double
Search::GetBudget(double effort) const
{
    const auto users =
        static_cast<double>(std::min(m_scaled.users.size(), TUNING.search.mostUsersCounted));
    return TUNING.search.workPerSquaredUser * effort * users * users;
}

void
Search::SearchGreedily(Pool& pool, double effort)
{
    const auto enter = [&](Point point, int steps) {
        Incumbent candidate{std::move(point)};
        Refine(candidate, steps, TUNING.search.halvingTolerance);
        pool.members.push_back(std::move(candidate));
    };
    for (const Family family : {Family::DOWNLINK, Family::UPLINK})
    {
        if (starts.Allows(family))
        {
            enter(starts.MakeFresh(family, 0), TUNING.greedy.oneWaySteps);
        }
    }
    if (pool.members.size() == 2)
    {
        std::sort(pool.members.begin(), pool.members.end(), IsWorse);
        enter(starts.AddDirection(pool.members[1].point,
                                  pool.members[0].point,
                                  m_scaled.shape.elements > 0 ? 1 : 0),
              TUNING.greedy.bothWaysSteps);
    }
    Refine(pool.GetBest(), TUNING.greedy.lastSteps, TUNING.greedy.lastTolerance);
    if (m_scaled.IsDiscrete())
    {
        // The grid costs several times all the above, so only the leader goes onto it.
        pool.members = {pool.GetBest()};
        PutOnGrid(pool.members.front(), false);
    }
    const double end = GetWork() + GetBudget(effort);
    while (GetWork() < end && !IsUnbeatable(pool))
    {
        Challenge(pool);
    }
}

void
Search::Open(Pool& pool, double end)
{
    for (const Family family : {Family::DOWNLINK, Family::UPLINK})
    {
        if (starts.Allows(family))
        {
            HalveSuccessively(pool, starts.MakeFresh(family, 0), true);
        }
    }
    OpenSparse(pool, Family::UPLINK, end);
    if (!starts.Allows(Family::BOTH))
    {
        return;
    }
    HalveSuccessively(pool, MakeJoint(pool, -1, 0), true);
    OpenSparse(pool, Family::BOTH, end);
    if (m_scaled.fullPower || GetFamily(m_scaled, pool.GetBest().point) == Family::BOTH)
    {
        return;
    }
    for (Index l = 0; l < m_scaled.ulUsers && GetWork() < end; ++l)
    {
        HalveSuccessively(pool, MakeJoint(pool, m_scaled.dlUsers + l, 0), false);
    }
}

void
Search::OpenSparse(Pool& pool, Family family, double end)
{
    if (!starts.IsCrowded(family))
    {
        return;
    }
    // Start around each user in turn, the best served first.
    const bool up = family == Family::UPLINK;
    std::vector<Index> users(up ? m_scaled.ulUsers : m_scaled.dlUsers);
    std::iota(users.begin(), users.end(), up ? m_scaled.dlUsers : 0);
    if (const Incumbent* alone = pool.FindBest(m_scaled, up ? Family::UPLINK : Family::DOWNLINK))
    {
        const auto getWorth = [&](Index user) {
            return m_scaled.users[user].weight * alone->point.users[user].rate;
        };
        std::stable_sort(users.begin(), users.end(), [&](Index a, Index b) {
            return getWorth(a) > getWorth(b);
        });
    }
    users.resize(std::min(users.size(), TUNING.search.mostSparseOpenings));
    for (const Index user : users)
    {
        HalveSuccessively(pool, starts.MakeSparse(family, user, 0), false);
        if (GetWork() >= end)
        {
            break;
        }
    }
}

Point
Search::MakeJoint(const Pool& pool, Index sender, int variant)
{
    const Incumbent* downlink = pool.FindBest(m_scaled, Family::DOWNLINK);
    const Incumbent* uplink = pool.FindBest(m_scaled, Family::UPLINK);
    if (downlink == nullptr || uplink == nullptr || m_scaled.fullPower)
    {
        return starts.MakeFresh(Family::BOTH, variant);
    }
    return starts.Join(downlink->point, uplink->point, sender, variant);
}

Family
Search::ChooseFamily(Pool& pool)
{
    // A family is tried less the further it trails, and less if it has few optima to offer.
    const double lead = std::max(pool.GetBest().point.value, 1e-100);
    Family chosen = Family::BOTH;
    double total = 0;
    for (const Family family : FAMILIES)
    {
        if (!starts.Allows(family))
        {
            continue;
        }
        const Incumbent* best = pool.FindBest(m_scaled, family);
        const double share =
            best != nullptr ? best->point.value / lead : TUNING.search.untriedShare;
        const bool simple = (family == Family::UPLINK && !starts.IsCrowded(family)) ||
                            (family == Family::DOWNLINK && m_scaled.dlUsers == 1);
        const double odds = (simple ? TUNING.search.oddsOfSimpleFamily : 1) *
                            std::pow(std::max(share, 0.5), TUNING.search.oddsExponent);
        total += odds;
        chosen = starts.Draw() * total <= odds ? family : chosen;
    }
    return chosen;
}

void
Search::Challenge(Pool& pool)
{
    // Near a leader lie its best rivals. When both-on trails, what may beat the lead is more
    // likely the best DL with a sender added.
    const Family family = ChooseFamily(pool);
    const Incumbent* best = pool.FindBest(m_scaled, family);
    const bool trails = family == Family::BOTH && best != &pool.GetBest();
    const double oddsOfNeighbour = trails ? 0.4 : 0.8;
    const double oddsOfJoint = trails ? 0.8 : 0.2;
    const bool hasChoice = m_scaled.dlUsers > 1 || m_scaled.ulUsers > 1;
    if (starts.IsCrowded(family) && starts.Draw() < TUNING.search.oddsOfSparse)
    {
        const Index user = family == Family::UPLINK
                               ? m_scaled.dlUsers + starts.DrawBelow(m_scaled.ulUsers)
                               : starts.DrawBelow(m_scaled.dlUsers);
        HalveSuccessively(pool, starts.MakeSparse(family, user, 1), false);
    }
    else if (best != nullptr && hasChoice && starts.Draw() < oddsOfNeighbour)
    {
        const Point& other = pool.members[starts.DrawBelow(Count(pool.members))].point;
        const bool useOther = GetFamily(m_scaled, other) == family && starts.Draw() < 0.5;
        HalveSuccessively(pool, starts.MakeNeighbour(useOther ? other : best->point), false);
    }
    else if (family == Family::BOTH && starts.Draw() < oddsOfJoint)
    {
        const Index pick = starts.DrawBelow(m_scaled.ulUsers + 1);
        HalveSuccessively(
            pool,
            MakeJoint(pool, pick < m_scaled.ulUsers ? m_scaled.dlUsers + pick : -1, 1),
            false);
    }
    else
    {
        HalveSuccessively(pool, starts.MakeFresh(family, 1), false);
    }
}

void
Search::Polish(Pool& pool, double effort)
{
    const double tolerance = TUNING.search.polishTolerance / (effort * effort);
    const int steps = static_cast<int>(TUNING.search.polishSteps * std::sqrt(effort));
    for (Incumbent& member : pool.members)
    {
        const double lead = pool.GetBest().point.value;
        if (effort >= 1 && member.point.value < lead &&
            member.point.value > TUNING.search.polishShare * lead)
        {
            Refine(member, steps / 3, tolerance);
        }
    }
    Refine(pool.GetBest(), steps, tolerance);
}

void
Search::Widen(Pool& pool)
{
    const Point origin = pool.GetBest().point;
    const bool silent = std::none_of(origin.users.begin(),
                                     origin.users.end(),
                                     [](const Service& user) { return user.on; });
    if (silent)
    {
        Open(pool, 0);
        return;
    }
    const Family family = GetFamily(m_scaled, origin);
    if (family == Family::BOTH || !starts.Allows(Family::BOTH))
    {
        return;
    }
    // What the other direction would earn alone is quick to find, and bounds what it can add.
    Incumbent other{starts.TurnRound(origin)};
    Refine(other, TUNING.search.firstRoundSteps, TUNING.search.halvingTolerance);
    if (other.point.value > TUNING.revise.leastShare * origin.value)
    {
        HalveSuccessively(pool, starts.AddDirection(origin, other.point), false);
    }
}

void
Search::Run(Pool& pool, double effort)
{
    const double end = GetWork() + GetBudget(effort);
    // With one antenna the surface holds the null alone, and the first start nearly always
    // wins.
    refiner.careful = effort >= 1 && m_scaled.txAntennas == 1;
    Open(pool, end);
    refiner.careful = false;
    while (GetWork() < end && !IsUnbeatable(pool))
    {
        Challenge(pool);
    }
    if (effort > 0 && !IsUnbeatable(pool))
    {
        Polish(pool, effort);
    }
}

} // namespace ns3::irsfd::internal::fast
