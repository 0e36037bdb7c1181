// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/common/detail/irs-fd-draws.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd::test::real_hardware_suite
{

namespace
{

using internal::Derive;
using internal::DrawComplexNormals;

void
TheErrorsLeakIsRejectedAsOnAverage()
{
    for (const auto& [antennas, streams] :
         {std::pair(8, 1), {8, 4}, {8, 6}, {4, 2}, {2, 4}, {1, 1}})
    {
        const Context context(antennas, " antennas, ", streams, " streams");
        Problem problem(ChannelMatrices::Zero({streams, antennas, streams, 1, 0}));
        problem.bsNoiseW = 1;
        problem.bands[0].fd.setConstant(100);
        Allocation sent = Allocation::Silent(problem);
        sent.precoders[0].setIdentity();
        sent.ulPowersW[0] = 1;
        constexpr int DRAWS = 400;
        double meanDb = 0;
        for (int draw = 0; draw < DRAWS; ++draw)
        {
            problem.bands[0].gsi =
                10 * DrawComplexNormals(Derive(antennas, draw), antennas, streams);
            meanDb += ToDb(Evaluate(problem, sent).ulSinrs(0, 0)) / DRAWS;
        }
        problem.bands[0].gsi.setZero();
        problem.siChannelError = 100;
        problem.coherentReceivers = true;
        IRS_FD_EXPECT_NEAR(ToDb(Evaluate(problem, sent).ulSinrs(0, 0)), meanDb, 0.8);
    }
}

void
TheSolverFindsTheBestRealPattern()
{
    constexpr int ELEMENTS = 5;
    double found = 0;
    double ignorant = 0;
    constexpr int PROBLEMS = 10;
    for (uint64_t seed = 0; seed < PROBLEMS; ++seed)
    {
        BandMatrices bands(2, ChannelMatrices::Zero({1, 0, 1, 0, ELEMENTS}));
        for (size_t band = 0; band < 2; ++band)
        {
            bands[band].gt.setConstant(1e-2);
            bands[band].hr = 1e-3 * DrawComplexNormals(Derive(seed, band), 1, ELEMENTS);
        }
        Problem problem(bands);
        problem.elements.phaseBits = 2;
        const Allocation ideal = MakeSolver("fast", {})->Solve(problem).allocation;
        problem.detunings = {-0.6, 0.6};
        problem.phaseOffsetsRad = 0.6 * DrawComplexNormals(Derive(seed, 9), ELEMENTS, 4).real();
        const Allocation solved = MakeSolver("fast", {})->Solve(problem).allocation;
        Allocation trial = solved;
        double best = 0;
        for (int pattern = 0; pattern < 1 << 2 * ELEMENTS; ++pattern)
        {
            for (int m = 0; m < ELEMENTS; ++m)
            {
                trial.reflection[m] = std::polar(1.0, PI / 2 * (pattern >> 2 * m & 3));
            }
            best = std::max(best, Evaluate(problem, trial).wsr);
        }
        found += Evaluate(problem, solved).wsr / best / PROBLEMS;
        ignorant += Evaluate(problem, ideal).wsr / best / PROBLEMS;
    }
    IRS_FD_EXPECT_BETWEEN(found, 0.97, 1 + 1e-9);
    IRS_FD_EXPECT_BETWEEN(ignorant, 0, 0.9);
}

const Suite SUITE("irs-fd-real-hardware",
                  {{"the error's leak is rejected as on average",
                    TheErrorsLeakIsRejectedAsOnAverage},
                   {"the solver finds the best real pattern", TheSolverFindsTheBestRealPattern}});

} // namespace

} // namespace ns3::irsfd::test::real_hardware_suite
