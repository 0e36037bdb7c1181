// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-fast-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd::test::fast_solver_suite
{
namespace
{

using Eigen::Index;

Allocation
Solve(const Problem& problem, double effort = 1)
{
    SolverOptions options;
    options.effort = effort;
    return MakeSolver("fast", options)->Solve(problem).allocation;
}

Rates
SolveRates(const Problem& problem, double effort = 1)
{
    return Evaluate(problem, Solve(problem, effort));
}

/// DL users on separate antennas, with these SNRs at full power.
Problem
Parallel(const std::vector<double>& snrs)
{
    const auto users = static_cast<Index>(snrs.size());
    Problem problem = ProblemMaker(1).Rayleigh({users, 0, users, 0, 0});
    problem.bands[0].hd.setZero();
    for (Index k = 0; k < users; ++k)
    {
        problem.bands[0].hd(k, k) = std::sqrt(snrs[k]);
    }
    return problem;
}

void
BeamformingGain()
{
    const Problem problem = ProblemMaker(1).Rayleigh({1, 1, 1, 1, 150});
    const ChannelMatrices& c = problem.bands[0];
    const double dl = std::abs(c.hd(0)) + (c.hr.cwiseAbs() * c.gt.cwiseAbs())(0);
    const double ul = std::abs(c.fd(0)) + (c.gr.cwiseAbs() * c.fr.cwiseAbs())(0);
    IRS_FD_EXPECT_NEAR(SolveRates(problem.GetDownlink()).dl[0], std::log2(1 + dl * dl), 1e-3);
    IRS_FD_EXPECT_NEAR(SolveRates(problem.GetUplink()).ul[0], std::log2(1 + ul * ul), 1e-3);
}

void
CancellationLimit()
{
    // The surface reaches no user, and its loop paths add up to an amplitude of 1000.
    for (const double loop : {500.0, 990.0, 1010.0, 1100.0})
    {
        const Context context("loop ", loop);
        Problem problem = ProblemMaker(2).Apart(100, ToDb(loop * loop));
        ChannelMatrices& c = problem.bands[0];
        c.hr.setZero();
        c.fr.setZero();
        c.hd(0) = 300;
        c.fd(0) = 300;
        problem.fullPower = true;
        const double left = std::max(loop - 1000, 0.0);
        IRS_FD_EXPECT_NEAR(std::sqrt(SolveRates(problem).siPowerW), left, 0.05 + 0.01 * left);
    }
}

void
WaterFilling()
{
    // Weights 2, 1, 1 on floors 0.1, 0.2, 2: the level 1.3 / 3 leaves the third user dry.
    Problem problem = Parallel({10, 5, 0.5});
    problem.dlUsers[0].weight = 1;
    const Eigen::MatrixXcd w = Solve(problem).precoders[0];
    IRS_FD_EXPECT_NEAR(w.col(0).squaredNorm(), 2 * 1.3 / 3 - 0.1, 2e-3);
    IRS_FD_EXPECT_NEAR(w.col(1).squaredNorm(), 1.3 / 3 - 0.2, 2e-3);
    IRS_FD_EXPECT(w.col(2).squaredNorm() == 0);
}

void
WaterFillingOverSubBands()
{
    // A gap of 2 makes the floors 0.2, 0.5 and 8; the level 1.85 spends a mean power of 1.
    Problem problem = Parallel({10});
    problem.bands.push_back(Parallel({4}).bands[0]);
    problem.bands.push_back(Parallel({0.25}).bands[0]);
    problem.snrGap = 2;
    const Allocation allocation = Solve(problem);
    IRS_FD_EXPECT_NEAR(allocation.precoders[0].squaredNorm(), 1.65, 1e-2);
    IRS_FD_EXPECT_NEAR(allocation.precoders[1].squaredNorm(), 1.35, 1e-2);
    IRS_FD_EXPECT_NEAR(allocation.precoders[2].squaredNorm(), 0, 1e-3);
}

void
CeilingFreesPower()
{
    for (const double ceiling : {1e-3, 0.1, 2.0})
    {
        const Context context("ceiling ", ceiling);
        Problem problem = Parallel({20, 10, 5});
        problem.dlUsers[0].weight = 50;
        problem.dlUsers[0].maxRate = ceiling;
        const double neededW = (std::exp2(ceiling) - 1) / 20;
        const double level = (1 - neededW + 0.1 + 0.2) / 2;
        const Eigen::MatrixXcd w = Solve(problem).precoders[0];
        IRS_FD_EXPECT_BETWEEN(w.col(0).squaredNorm() / neededW, 1, 1.003);
        IRS_FD_EXPECT_NEAR(w.col(1).squaredNorm(), level - 0.1, 5e-3);
        IRS_FD_EXPECT_NEAR(w.col(2).squaredNorm(), level - 0.2, 5e-3);
    }
}

void
SubBandCeilingFreesPower()
{
    // Three bits take 0.07 W in the strong sub-band. The weak one gets the rest of the mean 1 W.
    Problem problem = Parallel({100});
    problem.bands.push_back(Parallel({1}).bands[0]);
    problem.dlUsers[0].maxBandRate = 3;
    const Allocation limited = Solve(problem);
    IRS_FD_EXPECT_BETWEEN(limited.precoders[0].squaredNorm() / 0.07, 1, 1.003);
    IRS_FD_EXPECT_BETWEEN(Evaluate(problem, limited).dl[0] / ((3 + std::log2(2.93)) / 2), 0.995, 1);

    // One bit is within reach of both, and then power is left over.
    problem.dlUsers[0].maxBandRate = 1;
    const Allocation spare = Solve(problem);
    IRS_FD_EXPECT_BETWEEN(spare.precoders[0].squaredNorm() / 0.01, 1, 1.003);
    IRS_FD_EXPECT_BETWEEN(spare.precoders[1].squaredNorm(), 1, 1.003);
}

void
CeilingsAreMetAndNotPassed()
{
    ProblemMaker maker(3);
    for (int turn = 0; turn < 10; ++turn)
    {
        const Context context("turn ", turn);
        Problem problem = maker.Rayleigh({4, 4, 2, 2, 20}, 1 + turn % 2);
        Problem unlimited = problem;
        const Eigen::Vector4d ceilings(1, 0.02, 0.5, 0.003);
        for (Index i = 0; i < 2; ++i)
        {
            problem.dlUsers[i].maxRate = ceilings[i];
            problem.ulUsers[i].maxRate = ceilings[2 + i];
        }
        const Solution solution = MakeSolver()->Solve(problem);
        IRS_FD_EXPECT(solution.summary.iterations <
                      MakeSolver()->Solve(unlimited).summary.iterations / 2);
        const Rates rates = Evaluate(unlimited, solution.allocation);
        for (Index i = 0; i < 2; ++i)
        {
            IRS_FD_EXPECT_BETWEEN(rates.dl[i] / ceilings[i], 1, 1.003);
            IRS_FD_EXPECT_BETWEEN(rates.ul[i] / ceilings[2 + i], 1, 1.003);
        }
    }
}

/// The best WSR of a one-antenna problem over a grid of phases and of both powers.
double
SearchExhaustively(const Problem& problem, int phases, int powers)
{
    const Index elements = problem.GetDimensions().elements;
    Allocation allocation = Allocation::Silent(problem);
    double best = 0;
    for (int code = 0; code < std::lround(std::pow(phases, elements)); ++code)
    {
        for (int m = 0, rest = code; m < elements; ++m, rest /= phases)
        {
            allocation.reflection[m] =
                problem.elements.GetCoefficient(2 * PI * (rest % phases) / phases);
        }
        const EffectiveChannel c = Combine(problem.bands[0], allocation.reflection);
        // Scaling both powers up helps both users, so one of them is at its budget.
        for (int step = -powers; step <= powers; ++step)
        {
            const double lower = std::pow(1 - std::abs(step) / static_cast<double>(powers), 2);
            const double dlW = step < 0 ? lower : 1;
            const double ulW = step > 0 ? lower : 1;
            const double dl = dlW * std::norm(c.dl(0)) / (1 + ulW * std::norm(c.q(0)));
            const double ul = ulW * std::norm(c.ul(0)) / (1 + dlW * std::norm(c.si(0)));
            best = std::max(best,
                            problem.dlUsers[0].weight * std::log2(1 + dl) +
                                problem.ulUsers[0].weight * std::log2(1 + ul));
        }
    }
    return best;
}

void
BruteForceContinuous()
{
    ProblemMaker maker(4);
    for (int turn = 0; turn < 12; ++turn)
    {
        const Context context("turn ", turn);
        Problem problem = maker.Rayleigh({1, 1, 1, 1, 2});
        problem.dlUsers[0].weight = maker.Uniform(0.3, 0.7);
        problem.elements.amplitudeFloor = turn % 2 == 0 ? 1 : 0.2;
        const double best = SearchExhaustively(problem, 60, 8);
        IRS_FD_EXPECT_BETWEEN(SolveRates(problem, 10).wsr / best, 0.9999, 1.01);
    }
}

void
BruteForceDiscrete()
{
    ProblemMaker maker(5);
    for (int turn = 0; turn < 12; ++turn)
    {
        const Context context("turn ", turn);
        const uint32_t bits = 1 + turn % 2;
        Problem problem = maker.Rayleigh({1, 1, 1, 1, 8 / bits});
        problem.elements.phaseBits = bits;
        problem.elements.amplitudeFloor = turn % 3 == 0 ? 0.5 : 1;
        const double best = SearchExhaustively(problem, 1 << bits, 50);
        IRS_FD_EXPECT_NEAR(SolveRates(problem, 30).wsr / best, 1, 1e-3);
    }
}

void
DiscretePhasesKeepTheNull()
{
    Problem problem = ProblemMaker(6).Apart(400, 50);
    const Allocation continuous = Solve(problem);
    const double ideal = Evaluate(problem, continuous).wsr;
    for (const auto& [bits, share] : {std::pair(1U, 0.85), {2U, 0.95}, {5U, 0.99}})
    {
        const Context context(bits, " bits");
        problem.elements.phaseBits = bits;
        Allocation rounded = continuous;
        for (Index m = 0; m < rounded.reflection.size(); ++m)
        {
            rounded.reflection[m] =
                problem.elements.GetCoefficient(std::arg(rounded.reflection[m]));
        }
        const Rates rates = SolveRates(problem);
        IRS_FD_EXPECT_BETWEEN(rates.wsr / ideal, share, 1.005);
        IRS_FD_EXPECT(rates.wsr > Evaluate(problem, rounded).wsr);
        IRS_FD_EXPECT_BETWEEN(rates.siPowerW, 0, 1);
    }
}

void
WidebandBeatsTheCarrier()
{
    // The loop through the surface is 16 ns longer than the direct one, over 2 MHz.
    constexpr int BANDS = 8;
    const Problem flat = ProblemMaker(7).Apart(200, 50);
    Problem wide = flat;
    wide.bands.assign(BANDS, flat.bands[0]);
    for (int b = 0; b < BANDS; ++b)
    {
        const double offsetHz = 2e6 * ((b + 0.5) / BANDS - 0.5);
        for (Index m = 0; m < 200; ++m)
        {
            const double delayS = 16e-9 * (0.5 + static_cast<double>(m) / 200);
            wide.bands[b].gt(m) *= std::polar(1.0, -2 * PI * offsetHz * delayS);
        }
    }
    Problem tuned = wide;
    tuned.fixedReflection = Solve(flat).reflection;
    IRS_FD_EXPECT_BETWEEN(SolveRates(wide).wsr / SolveRates(tuned).wsr, 1.05, 2);
}

void
IdealSettingsChangeNothing()
{
    const Problem ideal = ProblemMaker(8).Rayleigh({3, 3, 2, 1, 24});
    const double wsr = SolveRates(ideal, 3).wsr;
    Problem nearly = ideal;
    nearly.bands.assign(3, ideal.bands[0]);
    IRS_FD_EXPECT_BETWEEN(SolveRates(nearly, 3).wsr / wsr, 0.999, 1.001);
    nearly = ideal;
    nearly.elements = {8, 1 - 1e-9, 1 - 1e-9};
    nearly.transceiver = {1e-12, 1e-12, 1 - 1e-9, 1 - 1e-9};
    nearly.siChannelError = 1e-12;
    nearly.dlUsers[0].maxRate = 100;
    nearly.ulUsers[0].channelError = 1e-12;
    IRS_FD_EXPECT_NEAR(SolveRates(nearly, 3).wsr / wsr, 1, 1e-3);
}

double
GetValue(const Problem& problem, const Allocation& allocation)
{
    const Rates rates = Evaluate(problem, allocation);
    return rates.wsr - rates.cost;
}

/// Small random changes to an answer, kept feasible, do not beat it.
void
ExpectLocalOptimum(const Problem& problem, const Allocation& answer, ProblemMaker& maker)
{
    const double value = GetValue(problem, answer);
    const double wsr = Evaluate(problem, answer).wsr;
    const Dimensions size = problem.GetDimensions();
    for (int turn = 0; turn < 10 && !problem.fullPower; ++turn)
    {
        Allocation near = answer;
        for (Index m = 0; !problem.fixedReflection && m < size.elements; ++m)
        {
            near.reflection[m] = problem.elements.GetCoefficient(std::arg(near.reflection[m]) +
                                                                 maker.Uniform(-0.03, 0.03));
        }
        for (Eigen::MatrixXcd& precoder : near.precoders)
        {
            precoder += maker.Gaussian(size.txAntennas, size.dlUsers, 0.02 * precoder.norm());
        }
        const double excess = near.GetBsPowerW() / problem.maxBsPowerW;
        for (Eigen::MatrixXcd& precoder : near.precoders)
        {
            precoder /= excess > 1 ? std::sqrt(excess) : 1;
        }
        for (Index l = 0; l < size.ulUsers; ++l)
        {
            near.ulPowersW[l] = std::min(near.ulPowersW[l] * maker.Uniform(0.95, 1.05),
                                         problem.ulUsers[l].maxPowerW);
            if (near.ulBandPowersW.size() > 0 && near.ulPowersW[l] > 0)
            {
                for (Index band = 0; problem.shapesUplink && band < near.ulBandPowersW.cols();
                     ++band)
                {
                    near.ulBandPowersW(l, band) *= maker.Uniform(0.95, 1.05);
                }
                near.ulBandPowersW.row(l) *= near.ulPowersW[l] / near.ulBandPowersW.row(l).mean();
            }
        }
        near.Confine(problem);
        IRS_FD_EXPECT_BETWEEN(GetValue(problem, near), -INFINITY, value + 0.001 * wsr);
    }
}

Problem
DrawAnyProblem(ProblemMaker& maker, bool realHardware = false)
{
    Dimensions size{maker.Count(0, 4),
                    maker.Count(0, 4),
                    0,
                    0,
                    maker.Count(0, 2) * maker.Count(1, 12)};
    size.dlUsers = size.txAntennas > 0 ? maker.Count(0, 4) : 0;
    size.ulUsers = size.rxAntennas > 0 ? maker.Count(0, 3) : 0;
    Problem problem = maker.Rayleigh(size, maker.Count(1, 2));
    for (const Feature& feature : GetFeatures())
    {
        if (feature.realHardware ? realHardware && maker.Count(0, 2) > 0 : maker.Count(0, 4) == 0)
        {
            feature.apply(problem, maker);
        }
    }
    if (size.dlUsers > 0 && maker.Count(0, 5) == 0)
    {
        (maker.Count(0, 2) > 0 ? problem.dlUsers[0].weight : problem.maxBsPowerW) = 0;
    }
    if (size.ulUsers > 0 && maker.Count(0, 5) == 0)
    {
        (maker.Count(0, 1) > 0 ? problem.ulUsers[0].weight : problem.ulUsers[0].maxPowerW) = 0;
    }
    return problem;
}

void
RandomProblems()
{
    // Solver::Solve() itself refuses an answer that is infeasible or not finite.
    for (uint64_t seed = 0; seed < 210; ++seed)
    {
        const Context context("seed ", seed);
        ProblemMaker maker(seed);
        const Problem problem = DrawAnyProblem(maker, seed >= 150);
        const Allocation answer = Solve(problem);
        ExpectLocalOptimum(problem, answer, maker);
        for (size_t l = 0; l < problem.ulUsers.size(); ++l)
        {
            const UlUser& user = problem.ulUsers[l];
            const double powerW = answer.ulPowersW[static_cast<Index>(l)];
            IRS_FD_EXPECT(problem.fullPower ? powerW == user.maxPowerW
                                            : user.weight > 0 || powerW == 0);
        }
        if (problem.fullPower && !problem.dlUsers.empty())
        {
            IRS_FD_EXPECT_NEAR(answer.GetBsPowerW(), problem.maxBsPowerW, 1e-9);
        }
        if (!problem.fullPower && problem.elements.phaseBits == 0)
        {
            const Problem dl = problem.GetDownlink();
            const Problem ul = problem.GetUplink();
            const double oneWay = std::max(GetValue(dl, Solve(dl)), GetValue(ul, Solve(ul)));
            IRS_FD_EXPECT_BETWEEN(GetValue(problem, answer), 0.98 * oneWay, INFINITY);
        }
    }
}

void
DegenerateChannels()
{
    const Problem silent(ChannelMatrices::Zero({3, 3, 2, 2, 10}));
    IRS_FD_EXPECT(Solve(silent).GetBsPowerW() == 0 && Solve(silent).ulPowersW.sum() == 0);
    for (const double siDb : {-100.0, 0.0, 60.0, 110.0})
    {
        for (const double noiseW : {1e12, 1.0, 1e-10, 1e-25})
        {
            const Context context("SI ", siDb, " dB, noise ", noiseW, " W");
            Problem problem = ProblemMaker(9).Rayleigh({3, 3, 3, 1, 10});
            ChannelMatrices& c = problem.bands[0];
            c.gsi.setConstant(std::sqrt(FromDb(siDb)));
            c.hd.row(2) = c.hd.row(0);
            c.hr.row(2) = c.hr.row(0);
            problem.bsNoiseW = noiseW;
            for (DlUser& user : problem.dlUsers)
            {
                user.noiseW = noiseW;
            }
            const double single = SolveRates(problem.Select({0}, {})).wsr;
            IRS_FD_EXPECT(single > 0);
            IRS_FD_EXPECT_BETWEEN(SolveRates(problem).wsr / single, 0.99, 10);
        }
    }
}

void
SeedFixesTheAnswer()
{
    ProblemMaker maker(10);
    const Problem problem = maker.Rayleigh({4, 4, 3, 2, 20});
    const std::unique_ptr<Solver> used = MakeSolver();
    used->Track(maker.Apart(30, 40));
    used->Solve(maker.Rayleigh({2, 5, 1, 3, 40}));
    const Allocation again = used->Solve(problem).allocation;
    const Allocation fresh = Solve(problem);
    IRS_FD_EXPECT(again.reflection == fresh.reflection && again.precoders[0] == fresh.precoders[0]);
}

void
StartIsImproved()
{
    ProblemMaker maker(11);
    const Problem problem = maker.Rayleigh({4, 4, 3, 2, 20});
    const Allocation best = Solve(problem, 5);
    const double wsr = Evaluate(problem, best).wsr;
    SolverOptions options;
    options.effort = 0.1;
    const std::unique_ptr<Solver> solver = MakeSolver("fast", options);
    const auto improve = [&](const Allocation& start) {
        return Evaluate(problem, solver->Solve(problem, start).allocation).wsr / wsr;
    };
    IRS_FD_EXPECT_BETWEEN(improve(best), 1, 1.01);
    Allocation spoilt = best;
    spoilt.precoders[0] *= 0.5;
    spoilt.reflection *= std::polar(1.0, 0.2);
    IRS_FD_EXPECT_BETWEEN(improve(spoilt), 0.999, 1.01);
    IRS_FD_EXPECT_BETWEEN(improve(Allocation::Silent(problem)), 0.9, 1.01);
}

const Suite SUITE("irs-fd-fast-solver",
                  {{"one antenna gets the whole beamforming gain", BeamformingGain},
                   {"SI is cancelled as far as the paths reach", CancellationLimit},
                   {"power is water-filled over users", WaterFilling},
                   {"power is water-filled over sub-bands", WaterFillingOverSubBands},
                   {"a ceiling frees power for others", CeilingFreesPower},
                   {"a ceiling in each sub-band frees power", SubBandCeilingFreesPower},
                   {"ceilings are met and not passed", CeilingsAreMetAndNotPassed},
                   {"continuous phases match brute force", BruteForceContinuous},
                   {"discrete phases match brute force", BruteForceDiscrete},
                   {"discrete phases keep the null", DiscretePhasesKeepTheNull},
                   {"wideband phases beat those tuned at the carrier", WidebandBeatsTheCarrier},
                   {"ideal settings give the ideal result", IdealSettingsChangeNothing},
                   {"random problems end at local optima", RandomProblems},
                   {"degenerate channels give sound answers", DegenerateChannels},
                   {"a seed fixes the answer", SeedFixesTheAnswer},
                   {"a start is improved", StartIsImproved}});

} // namespace
} // namespace ns3::irsfd::test::fast_solver_suite
