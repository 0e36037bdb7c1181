// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-fast-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd::test::fast_tracker_suite
{
namespace
{

using Eigen::Index;

constexpr double WALKING = 0.9994; ///< The fading's correlation over 1 ms at 1 m/s

/// Tracks frames, and sums their WSRs and work beside those of cold solves.
class Comparison
{
  public:
    Allocation Track(const Problem& problem, bool compare = true)
    {
        const Solution warm = m_tracker->Track(problem);
        if (compare)
        {
            const Solution cold = m_cold->Solve(problem);
            m_warmWsr += Evaluate(problem, warm.allocation).wsr;
            m_coldWsr += Evaluate(problem, cold.allocation).wsr;
            m_warmEvaluations += warm.summary.evaluations;
            m_coldEvaluations += cold.summary.evaluations;
        }
        return warm.allocation;
    }

    double GetWsrShare() const
    {
        return m_warmWsr / m_coldWsr;
    }

    double GetWorkShare() const
    {
        return m_warmEvaluations / m_coldEvaluations;
    }

  private:
    std::unique_ptr<Solver> m_tracker{MakeSolver()};
    std::unique_ptr<Solver> m_cold{MakeSolver()};
    double m_warmWsr{0};
    double m_coldWsr{0};
    double m_warmEvaluations{0};
    double m_coldEvaluations{0};
};

void
FollowsFading()
{
    for (const uint32_t bits : {0, 2})
    {
        const Context context(bits, " bits");
        ProblemMaker maker(1);
        Problem problem = maker.Rayleigh({4, 4, 3, 2, 64});
        problem.elements.phaseBits = bits;
        Comparison comparison;
        for (int frame = 0; frame < 200; ++frame)
        {
            comparison.Track(problem, frame % 20 == 19);
            maker.Fade(problem, WALKING);
        }
        IRS_FD_EXPECT_BETWEEN(comparison.GetWsrShare(), 0.98, 1.03);
        IRS_FD_EXPECT_BETWEEN(comparison.GetWorkShare(), 0, 0.1);
    }
}

void
FollowsProportionalFairWeights()
{
    // The UL users deafen the DL users, so the directions must take turns.
    ProblemMaker maker(2);
    Problem problem = maker.Rayleigh({4, 4, 4, 2, 64});
    problem.bands[0].q *= 60;
    Eigen::VectorXd means = Eigen::VectorXd::Ones(6);
    Comparison comparison;
    for (int frame = 0; frame < 300; ++frame)
    {
        for (Index i = 0; i < 6; ++i)
        {
            (i < 4 ? problem.dlUsers[i].weight : problem.ulUsers[i - 4].weight) = 1 / means[i];
        }
        const Rates rates = Evaluate(problem, comparison.Track(problem, frame % 23 == 22));
        means.head(4) += 0.02 * (rates.dl - means.head(4));
        means.tail(2) += 0.02 * (rates.ul - means.tail(2));
        maker.Fade(problem, WALKING);
    }
    IRS_FD_EXPECT_BETWEEN(comparison.GetWsrShare(), 0.98, 1.03);
    IRS_FD_EXPECT_BETWEEN(means.minCoeff() / means.maxCoeff(), 0.2, 1);
}

void
HoldsTheNullThroughInterruptions()
{
    for (const uint32_t bits : {0, 1})
    {
        ProblemMaker maker(3);
        Problem problem = maker.Apart(400, 50);
        problem.elements.phaseBits = bits;
        const std::unique_ptr<Solver> solver = MakeSolver();
        for (int frame = 0; frame < 400; ++frame)
        {
            const Context context(bits, " bits, frame ", frame);
            maker.Fade(problem, WALKING);
            if (frame % 7 == 0 || (frame > 100 && frame < 300))
            {
                solver->Track(frame % 2 == 0 ? problem.GetUplink() : problem.GetDownlink());
                continue;
            }
            const Rates rates = Evaluate(problem, solver->Track(problem).allocation);
            IRS_FD_EXPECT_BETWEEN(std::min(rates.dl[0], rates.ul[0]), bits == 0 ? 9 : 7, 14);
        }
    }
}

void
RecoversFromNewChannelsAndUsers()
{
    ProblemMaker maker(4);
    Comparison comparison;
    for (uint32_t frame = 0; frame < 30; ++frame)
    {
        Problem problem = maker.Rayleigh({3, 3, 2 + frame / 20, 2, 30});
        problem.dlUsers[0].id = 10 + frame / 3;
        comparison.Track(problem);
    }
    IRS_FD_EXPECT_BETWEEN(comparison.GetWsrShare(), 0.97, 1.02);
}

void
MatchesUsersById()
{
    const Problem problem = ProblemMaker(5).Rayleigh({4, 4, 3, 2, 40});
    const Problem shuffled = problem.Select({2, 0, 1}, {1, 0});
    const std::unique_ptr<Solver> solver = MakeSolver();
    const Rates first = Evaluate(problem, solver->Track(problem).allocation);
    const Rates second = Evaluate(shuffled, solver->Track(shuffled).allocation);
    IRS_FD_EXPECT_BETWEEN(second.wsr / first.wsr, 1 - 1e-6, 1.02);
}

void
AlternatesFixedAndFreeSurfaces()
{
    ProblemMaker maker(6);
    Problem problem = maker.Rayleigh({3, 3, 2, 2, 50});
    Comparison comparison;
    for (int frame = 0; frame < 60; ++frame)
    {
        const Allocation allocation = comparison.Track(problem, frame % 4 == 0);
        problem.fixedReflection = allocation.reflection;
        if (frame % 5 == 4)
        {
            problem.fixedReflection.reset();
        }
        maker.Fade(problem, WALKING);
    }
    IRS_FD_EXPECT_BETWEEN(comparison.GetWsrShare(), 0.99, 1.02);
}

void
FollowsChangingCeilings()
{
    ProblemMaker maker(7);
    Problem problem = maker.Rayleigh({4, 4, 3, 2, 50});
    Comparison comparison;
    for (int frame = 0; frame < 60; ++frame)
    {
        const Context context("frame ", frame);
        const double ceiling = maker.Uniform(0.005, 0.1);
        problem.ulUsers[0].weight = 20;
        problem.ulUsers[0].maxRate = ceiling;
        problem.dlUsers[1].maxRate = frame / 10 % 2 == 0 ? UNLIMITED : maker.Uniform(0.01, 1);
        const Allocation allocation = comparison.Track(problem, frame % 3 == 0);
        problem.ulUsers[0].maxRate = UNLIMITED;
        IRS_FD_EXPECT_BETWEEN(Evaluate(problem, allocation).ul[0] / ceiling, 1, 1.003);
        maker.Fade(problem, WALKING);
    }
    IRS_FD_EXPECT_BETWEEN(comparison.GetWsrShare(), 0.97, 1.02);
}

void
SearchesGreedilyWhileUsersChange()
{
    for (const uint32_t phaseBits : {0, 2})
    {
        const Context context(phaseBits, " bits");
        ProblemMaker maker(8);
        const auto tracker = MakeSolver();
        double greedy = 0;
        double searched = 0;
        for (uint32_t frame = 0; frame < 24; ++frame)
        {
            Problem problem = maker.Rayleigh({4, 4, 3, 3, 40});
            problem.elements.phaseBits = phaseBits;
            problem.dlUsers[0].id = 10 + frame;
            const Solution quick = tracker->Track(problem);
            if (frame >= 8 && frame % 2 == 0)
            {
                greedy += Evaluate(problem, quick.allocation).wsr;
                searched += Evaluate(problem, MakeSolver()->Solve(problem).allocation).wsr;
            }
        }
        IRS_FD_EXPECT_BETWEEN(greedy / searched, 0.95, 1.01);
    }
}

void
ServesUserWhoseWeightHasGrown()
{
    for (uint64_t seed = 1; seed <= 6; ++seed)
    {
        const Context context("seed ", seed);
        Problem problem = ProblemMaker(seed).Rayleigh({4, 4, 4, 4, 20});
        problem.dlUsers[0].weight = 1e-4;
        const auto solver = MakeSolver("fast", {});
        for (int frame = 0; frame < 3; ++frame)
        {
            IRS_FD_EXPECT(Evaluate(problem, solver->Track(problem).allocation).dl[0] == 0);
        }
        problem.dlUsers[0].weight = 20;
        const double searched = Evaluate(problem, solver->Solve(problem).allocation).wsr;
        IRS_FD_EXPECT_BETWEEN(Evaluate(problem, solver->Track(problem).allocation).wsr / searched,
                              0.95,
                              1.05);
    }
}

const Suite SUITE("irs-fd-fast-tracker",
                  {{"it follows fading for a small share of the work", FollowsFading},
                   {"it follows proportional-fair weights", FollowsProportionalFairWeights},
                   {"it holds the null through interruptions", HoldsTheNullThroughInterruptions},
                   {"it recovers from new channels and users", RecoversFromNewChannelsAndUsers},
                   {"it searches greedily while users change", SearchesGreedilyWhileUsersChange},
                   {"it serves at once a user whose weight has grown",
                    ServesUserWhoseWeightHasGrown},
                   {"it matches users by id", MatchesUsersById},
                   {"it alternates fixed and free surfaces", AlternatesFixedAndFreeSurfaces},
                   {"it follows ceilings that change", FollowsChangingCeilings}});

} // namespace
} // namespace ns3::irsfd::test::fast_tracker_suite
