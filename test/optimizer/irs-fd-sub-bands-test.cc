// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-fast-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd::test::sub_bands_suite
{

namespace
{

/// One antenna each way. The DL has sub-band 0, and the UL half of sub-band 1.
Problem
MakeSplit()
{
    Problem problem = ProblemMaker(1).Rayleigh({1, 1, 1, 1, 0}, 2);
    for (ChannelMatrices& band : problem.bands)
    {
        band.hd(0) = 10;
        band.fd(0) = 20;
    }
    problem.bands[0].gsi(0) = 300;
    problem.bands[1].gsi(0) = 500;
    problem.bands[0].q(0) = 30;
    problem.bands[1].q(0) = 40;
    problem.split = BandSplit{Eigen::Vector2d(1, 0), Eigen::Vector2d(0, 0.5)};
    problem.fullPower = true;
    return problem;
}

void
EachLeakageHasItsClosedForm()
{
    // On half and a quarter of the band, a watt has the densities 2 and 4.
    const auto expect = [](const Problem& problem, double dlLeak, double ulLeak) {
        const Rates rates = Evaluate(problem, MakeSolver()->Solve(problem).allocation);
        IRS_FD_EXPECT_NEAR(rates.dl[0], std::log2(1 + 2 * 100 / (1 + dlLeak)) / 2, 1e-9);
        IRS_FD_EXPECT_NEAR(rates.ul[0], std::log2(1 + 4 * 400 / (1 + ulLeak)) / 4, 1e-9);
    };
    expect(MakeSplit(), 0, 0);

    Problem emits = MakeSplit();
    emits.split->bsTxLeakage = 1e-4;
    expect(emits, 0, 1e-4 * 2 * 500 * 500);
    emits.transceiver.digitalResidual = 1e-6;
    emits.transceiver.analogResidual = 0.1;
    expect(emits, 0, 0.1 * 1e-4 * 2 * 500 * 500);

    Problem blocked = MakeSplit();
    blocked.split->bsRxLeakage = 1e-4;
    expect(blocked, 0, 1e-4 * 2 * 300 * 300);
    blocked.siChannelError = 1000;
    expect(blocked, 0, 1e-4 * 2 * (300 * 300 + 1000));

    Problem crossed = MakeSplit();
    crossed.split->terminalLeakage = 1e-3;
    expect(crossed, 1e-3 * 4 * (30 * 30 + 40 * 40) / 2, 0);
}

void
SurfaceNullsWhereTheLeakageIs()
{
    // The loop has opposite signs in the two sub-bands, so only one can be cancelled.
    for (const bool emission : {true, false})
    {
        Problem problem = ProblemMaker(2).Apart(100, 50);
        problem.bands[0].hr.setZero();
        problem.bands[0].fr.setZero();
        problem.bands[0].hd(0) = problem.bands[0].fd(0) = 10;
        problem.bands.push_back(problem.bands[0]);
        problem.bands[1].gsi *= -1;
        problem.split = BandSplit{Eigen::Vector2d(1, 0),
                                  Eigen::Vector2d(0, 1),
                                  emission ? 0.01 : 0,
                                  emission ? 0 : 0.01,
                                  0};
        const Allocation best = MakeSolver()->Solve(problem).allocation;
        IRS_FD_EXPECT_BETWEEN(
            std::abs(Combine(problem.bands[emission ? 1 : 0], best.reflection).si(0)),
            0,
            1);
        IRS_FD_EXPECT_BETWEEN(Evaluate(problem, best).ul[0] / (std::log2(201) / 2), 0.99, 1);
    }
}

void
UplinkFillsWater()
{
    // The floors are 0.2, 0.5 and 8; the level 1.85 spends a mean power of 1.
    Problem problem = ProblemMaker(3).Rayleigh({0, 1, 0, 1, 0}, 3);
    for (size_t band = 0; band < 3; ++band)
    {
        problem.bands[band].fd(0) = std::sqrt(1 / std::array{0.2, 0.5, 8.0}[band]);
    }
    IRS_FD_EXPECT(MakeSolver()->Solve(problem).allocation.ulBandPowersW.size() == 0);
    problem.shapesUplink = true;
    const Eigen::MatrixXd powersW = MakeSolver()->Solve(problem).allocation.ulBandPowersW;
    IRS_FD_EXPECT_NEAR(powersW(0), 1.65, 0.02);
    IRS_FD_EXPECT_NEAR(powersW(1), 1.35, 0.02);
    IRS_FD_EXPECT_NEAR(powersW(2), 0, 0.02);
}

void
FullDuplexRunsOnlyWhereTheNullIsDeep()
{
    Problem problem = MakeSplit();
    problem.split.reset();
    problem.fullPower = false;
    problem.shapesUplink = true;
    problem.bands[0].gsi(0) = problem.bands[0].q(0) = problem.bands[1].q(0) = 0;
    const Rates rates = Evaluate(problem, MakeSolver()->Solve(problem).allocation);
    IRS_FD_EXPECT(rates.dlSinrs(0, 0) > 50 && rates.ulSinrs(0, 0) > 200);
    IRS_FD_EXPECT(std::min(rates.dlSinrs(0, 1), rates.ulSinrs(0, 1)) < 0.01);
    IRS_FD_EXPECT(std::max(rates.dlSinrs(0, 1), rates.ulSinrs(0, 1)) > 50);
}

/// Sends everything everywhere, as one written for a flat cell might.
class Blunt : public Solver
{
    Solution DoSolve(const Problem& problem, const Allocation* /* start */) override
    {
        Allocation all = Allocation::Silent(problem);
        for (Eigen::MatrixXcd& precoder : all.precoders)
        {
            precoder.setOnes();
        }
        all.ulPowersW.setOnes();
        return {all, {}};
    }
};

void
AnySolverIsConfined()
{
    const Allocation sent = Blunt().Solve(MakeSplit()).allocation;
    IRS_FD_EXPECT(sent.precoders[0](0) == 1.0 && sent.precoders[1](0) == 0.0);
    IRS_FD_EXPECT(sent.ulBandPowersW(0) == 0 && sent.ulBandPowersW(1) == 2);

    Problem bad = MakeSplit();
    bad.split->ulShares[0] = 0.5;
    IRS_FD_EXPECT_ERROR(bad.Validate(), "split", "fit");
    bad = MakeSplit();
    bad.ulUsers[0].subBands = {true};
    IRS_FD_EXPECT_ERROR(bad.Validate(), "subBands");
}

const Suite SUITE("irs-fd-sub-bands",
                  {{"each leakage has its closed form", EachLeakageHasItsClosedForm},
                   {"the surface nulls where the leakage is", SurfaceNullsWhereTheLeakageIs},
                   {"the uplink fills water", UplinkFillsWater},
                   {"full duplex runs only where the null is deep",
                    FullDuplexRunsOnlyWhereTheNullIsDeep},
                   {"any solver is confined", AnySolverIsConfined}});

} // namespace

} // namespace ns3::irsfd::test::sub_bands_suite
