// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/optimizer/detail/irs-fd-prices.h"
#include "../fixtures/irs-fd-fast-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"

namespace ns3::irsfd::test::prices_suite
{

namespace
{

using Eigen::Index;

void
PowerStopsWhereItsWorthIsItsPrice()
{
    // w log2(1 + g p) - c p is highest at p = w / (c ln 2) - 1 / g.
    Problem problem = ProblemMaker(1).Rayleigh({1, 1, 1, 1, 0});
    ChannelMatrices& links = problem.bands[0];
    links.gsi(0) = links.q(0) = 0;
    links.hd(0) = links.fd(0) = 10;
    Surroundings& outside = problem.surroundings.emplace_back();
    outside.victims.setConstant(1, 1, 2);
    outside.interferers.setConstant(1, 1, 3);
    outside.atDlUsersW.setConstant(1, 4);
    outside.ulPrices.setConstant(1, 2);
    const Allocation best = MakeSolver()->Solve(problem).allocation;
    const double dlW = 0.5 / (4 * std::log(2.0)) - 5.0 / 100;
    const double ulW = 0.5 / (2 * std::log(2.0)) - 10.0 / 100;
    IRS_FD_EXPECT_NEAR(best.GetBsPowerW(), dlW, 2e-3);
    IRS_FD_EXPECT_NEAR(best.ulPowersW[0], ulW, 2e-3);
    IRS_FD_EXPECT_NEAR(Evaluate(problem, best).cost, 4 * dlW + 2 * ulW, 1e-2);

    outside.victims(0) = 100;
    outside.ulPrices[0] = 1e4;
    const Allocation pricedOut = MakeSolver()->Solve(problem).allocation;
    IRS_FD_EXPECT(pricedOut.GetBsPowerW() == 0 && pricedOut.ulPowersW[0] == 0);
}

void
SurfaceNullsLinksWithOtherCells()
{
    // With one antenna only the surface can: it reaches the victim and the interferer, but no user.
    ProblemMaker maker(2);
    Problem problem = maker.Apart(64, -100);
    ChannelMatrices& links = problem.bands[0];
    links.hr.setZero();
    links.fr.setZero();
    links.hd(0) = links.fd(0) = 10;
    problem.surroundings.push_back({Eigen::MatrixXcd::Constant(1, 1, 30),
                                    maker.Gaussian(1, 64, 0.4),
                                    Eigen::MatrixXcd::Constant(1, 1, 30),
                                    maker.Gaussian(64, 1, 0.4),
                                    {},
                                    {}});
    for (const Problem& oneWay : {problem.GetDownlink(), problem.GetUplink()})
    {
        const Rates rates = Evaluate(oneWay, MakeSolver()->Solve(oneWay).allocation);
        IRS_FD_EXPECT_BETWEEN((rates.wsr - rates.cost) / (0.5 * std::log2(101)), 0.99, 1 + 1e-9);
    }
}

void
PricesAreSlopes()
{
    constexpr double STEP_W = 1e-7;
    for (uint64_t seed = 0; seed < 8; ++seed)
    {
        const Context context("seed ", seed);
        ProblemMaker maker(seed);
        Problem problem = maker.Rayleigh({3, 3, 2, 2, 5}, 2);
        problem.snrGap = 1.5;
        problem.ulUsers[0].weight = 0.9;
        problem.surroundings.assign(
            2,
            {{}, {}, maker.Gaussian(3, 2, 1), {}, Eigen::VectorXd::Ones(2), {}});
        Solution solution{Allocation::Silent(problem), {}};
        solution.allocation.precoders = {maker.Gaussian(3, 2, 0.3), maker.Gaussian(3, 2, 0.3)};
        solution.allocation.ulPowersW << 0.3, 0.8;
        const internal::Prices prices = internal::FindPrices(problem, solution).at(1);
        const auto getSlope = [&](const Problem& worse) {
            return 2 *
                   (Evaluate(problem, solution.allocation).wsr -
                    Evaluate(worse, solution.allocation).wsr) /
                   STEP_W;
        };
        for (Index k = 0; k < 2; ++k)
        {
            Problem worse = problem;
            worse.surroundings[1].atDlUsersW[k] += STEP_W;
            IRS_FD_EXPECT_NEAR(prices.dl[k], getSlope(worse), 1e-6);
        }
        Problem worse = problem;
        const Eigen::MatrixXcd signal = maker.Gaussian(3, 1, 1);
        worse.surroundings[1].interferers.conservativeResize(3, 3);
        worse.surroundings[1].interferers.col(2) = std::sqrt(STEP_W) * signal;
        const Eigen::MatrixXcd heard = prices.filters * signal;
        IRS_FD_EXPECT_NEAR(heard.squaredNorm(), getSlope(worse), 1e-6);
    }
}

void
RevisionWidensOnlyIfAsked()
{
    const Problem problem = ProblemMaker(3).Apart(100, 40);
    Problem downlink = problem;
    downlink.ulUsers[0].maxPowerW = 0;
    const auto solver = MakeSolver();
    const Allocation start = solver->Solve(downlink).allocation;
    IRS_FD_EXPECT(solver->Revise(problem, start, Revision::LOCAL).allocation.ulPowersW[0] == 0);
    const double best = Evaluate(problem, solver->Solve(problem).allocation).wsr;
    IRS_FD_EXPECT_BETWEEN(
        Evaluate(problem, solver->Revise(problem, start, Revision::WIDE).allocation).wsr / best,
        0.95,
        1.02);
}

void
BadSurroundingsAreNamed()
{
    Problem problem = ProblemMaker(4).Rayleigh({2, 2, 1, 1, 3});
    const auto solve = [&](const Surroundings& outside, const char* solver = "fast") {
        problem.surroundings = {outside};
        MakeSolver(solver)->Solve(problem);
    };
    const auto ones = [](Index rows, Index columns) {
        return Eigen::MatrixXcd(Eigen::MatrixXcd::Ones(rows, columns));
    };
    IRS_FD_EXPECT_ERROR(solve({ones(1, 3), {}, {}, {}, {}, {}}), "victims", "3 antennas");
    IRS_FD_EXPECT_ERROR(solve({ones(1, 2), ones(2, 3), {}, {}, {}, {}}), "victimsBySurface");
    IRS_FD_EXPECT_ERROR(solve({{}, {}, ones(2, 1) * std::nan(""), {}, {}, {}}),
                        "interferers",
                        "NaN");
    IRS_FD_EXPECT_ERROR(solve({{}, {}, {}, {}, {}, -Eigen::VectorXd::Ones(1)}), "ulPrices");
    IRS_FD_EXPECT_ERROR(solve({}, "element-wise"), "element-wise", "prices");
}

const Suite SUITE("irs-fd-prices",
                  {{"power stops where its worth is its price", PowerStopsWhereItsWorthIsItsPrice},
                   {"the surface nulls links with other cells", SurfaceNullsLinksWithOtherCells},
                   {"prices are the slopes of the WSR", PricesAreSlopes},
                   {"a revision widens only if asked", RevisionWidensOnlyIfAsked},
                   {"bad surroundings are named", BadSurroundingsAreNamed}});

} // namespace

} // namespace ns3::irsfd::test::prices_suite
