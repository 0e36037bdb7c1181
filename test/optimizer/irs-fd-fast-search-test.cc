// SPDX-License-Identifier: GPL-2.0-only

// The search for who to serve, against trying every set of users that fits.

#include "../fixtures/irs-fd-fast-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

#include <algorithm>

namespace ns3::irsfd::test::fast_search_suite
{
namespace
{

double
SolveWsr(const Problem& problem)
{
    return Evaluate(problem, MakeSolver()->Solve(problem).allocation).wsr;
}

/// The best WSR with only one of the users of a direction, and any of the other's.
template <typename SomeUser>
double
GetBestOfOneAtATime(const Problem& problem, std::vector<SomeUser> Problem::* direction)
{
    double best = 0;
    for (size_t kept = 0; kept < (problem.*direction).size(); ++kept)
    {
        Problem one = problem;
        for (size_t user = 0; user < (one.*direction).size(); ++user)
        {
            (one.*direction)[user].weight *= user == kept ? 1 : 0;
        }
        best = std::max(best, SolveWsr(one));
    }
    return best;
}

void
AStreamIsGivenUpToNullTheSi()
{
    // The surface is far too weak for this loop, so only a spare antenna can null it.
    for (uint64_t seed = 1; seed <= 12; ++seed)
    {
        const Context context("seed ", seed);
        ProblemMaker maker(seed);
        Problem problem = maker.Rayleigh({2, 1, 3, 1, 8});
        ChannelMatrices& links = problem.bands[0];
        links.gsi = maker.Gaussian(1, 2, 3000);
        links.fd = maker.Gaussian(1, 1, 30);
        links.hd = maker.Gaussian(3, 2, 15);
        links.q.setZero();
        IRS_FD_EXPECT_BETWEEN(SolveWsr(problem) / GetBestOfOneAtATime(problem, &Problem::dlUsers),
                              0.99,
                              INFINITY);
    }
}

void
UnderAGapOneSenderCanBeatMany()
{
    for (uint64_t seed = 1; seed <= 12; ++seed)
    {
        const Context context("seed ", seed);
        Problem problem = ProblemMaker(seed).Rayleigh({0, 1, 0, 4, 8});
        problem.snrGap = 4;
        IRS_FD_EXPECT_BETWEEN(SolveWsr(problem) / GetBestOfOneAtATime(problem, &Problem::ulUsers),
                              0.99,
                              INFINITY);
    }
}

void
TrackingNoticesALinkThatOpens()
{
    for (uint64_t seed = 1; seed <= 4; ++seed)
    {
        const Context context("seed ", seed);
        const Problem open = ProblemMaker(seed).Apart(100, 50);
        Problem blocked = open;
        blocked.bands[0].hd *= 1e-4;
        blocked.bands[0].hr *= 1e-4;
        const std::unique_ptr<Solver> solver = MakeSolver();
        IRS_FD_EXPECT(solver->Track(blocked).allocation.GetBsPowerW() == 0);
        IRS_FD_EXPECT_BETWEEN(Evaluate(open, solver->Track(open).allocation).wsr / SolveWsr(open),
                              0.97,
                              INFINITY);
    }
}

const Suite SUITE("irs-fd-fast-search",
                  {{"a stream is given up to null the SI", AStreamIsGivenUpToNullTheSi},
                   {"under a gap one sender can beat many", UnderAGapOneSenderCanBeatMany},
                   {"tracking notices a link that opens", TrackingNoticesALinkThatOpens}});

} // namespace
} // namespace ns3::irsfd::test::fast_search_suite
