// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/optimizer/internal/paper/irs-fd-element-sweep.h"
#include "../../model/optimizer/internal/paper/irs-fd-precoder-program.h"
#include "../fixtures/irs-fd-paper-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

#include <algorithm>

namespace ns3::irsfd::test::paper_solvers_suite
{
namespace
{

using Complex = std::complex<double>;
using Eigen::Index;

constexpr Dimensions SISO{1, 1, 1, 1, 40};
constexpr Dimensions MIMO{3, 2, 2, 3, 12};

struct Variant
{
    const char* name;
    bool exact;
    Dimensions size;

    std::unique_ptr<Solver> Make(uint32_t maxIterations = 12, double tolerance = 1e-3) const
    {
        SolverOptions options;
        options.exactElementUpdate = exact;
        options.maxIterations = maxIterations;
        options.tolerance = tolerance;
        return MakeSolver(name, options);
    }
};

constexpr Variant VARIANTS[]{{"sca", false, SISO},
                             {"element-wise", false, MIMO},
                             {"element-wise", true, MIMO}};

double
GetWsr(const Problem& problem, const Solution& solution)
{
    return Evaluate(problem, solution.allocation).wsr;
}

/// Unequal weights, noise and budgets, with the SI from 20 dB below the noise to 120 dB above.
Problem
DrawUnequal(const Dimensions& size, uint32_t seed)
{
    Problem problem = DrawPaperProblem(size, seed, std::pow(10.0, seed % 8 - 3.0));
    uint32_t turn = seed;
    for (DlUser& user : problem.dlUsers)
    {
        user.weight = 0.1 * (1 + turn++ % 5);
        user.noiseW *= 1 + turn % 3;
    }
    for (UlUser& user : problem.ulUsers)
    {
        user.weight = 0.1 * (1 + 3 * turn++ % 5);
        user.maxPowerW /= 1 + turn % 2;
    }
    return problem;
}

/// Full power, with beams and phases that take no account of the channel.
Allocation
GetBlindStart(const Problem& problem)
{
    Allocation start = Allocation::Silent(problem);
    Eigen::MatrixXcd& precoder = start.precoders[0];
    precoder.setIdentity();
    precoder *= std::sqrt(problem.maxBsPowerW) / precoder.norm();
    for (Index l = 0; l < start.ulPowersW.size(); ++l)
    {
        start.ulPowersW[l] = problem.ulUsers[l].maxPowerW;
    }
    return start;
}

void
ObjectiveRisesToTheResult()
{
    for (const Variant& variant : VARIANTS)
    {
        for (uint32_t seed = 1; seed <= 8; ++seed)
        {
            const Context context(variant.name, variant.exact ? " exact" : "", ", seed ", seed);
            const Problem problem = DrawUnequal(variant.size, seed);
            const Allocation start = GetBlindStart(problem);
            const Solution solution = variant.Make()->Solve(problem, start);
            const std::vector<double>& objective = solution.summary.objective;
            IRS_FD_EXPECT(std::is_sorted(objective.begin(), objective.end()));
            IRS_FD_EXPECT_NEAR(objective.front(), Evaluate(problem, start).wsr, 1e-9);
            IRS_FD_EXPECT(objective.back() > objective.front() + 0.01);
            IRS_FD_EXPECT(GetWsr(problem, solution) > 0.97 * objective.back());
        }
    }
}

/// The solver drops a step that loses, so check the steps themselves.
void
PrecoderStepIsARisingLowerBound()
{
    for (uint32_t seed = 1; seed <= 8; ++seed)
    {
        const Context context("seed ", seed);
        const Problem problem = DrawUnequal(MIMO, seed);
        Allocation allocation = GetBlindStart(problem);
        const EffectiveChannel channel = Combine(problem.bands[0], allocation.reflection);
        for (int round = 0; round < 4; ++round)
        {
            const double before = Evaluate(problem, allocation).wsr;
            const auto relaxed = internal::SolvePrecoderProgram(problem, allocation);
            allocation.precoders[0] = internal::RecoverPrecoder(relaxed, channel.dl);
            allocation.ulPowersW = relaxed.ulPowersW;
            allocation.Validate(problem);
            IRS_FD_EXPECT_BETWEEN(relaxed.objective,
                                  before - 1e-6,
                                  Evaluate(problem, allocation).wsr + 1e-6);
        }
    }
}

void
ElementTermsAreTheWsr()
{
    for (uint32_t seed = 1; seed <= 6; ++seed)
    {
        const Context context("seed ", seed);
        const Problem problem = DrawUnequal(MIMO, seed);
        Allocation allocation = GetBlindStart(problem);
        Index m = 0;
        internal::SweepElements(problem, allocation, [&](const auto& terms, Complex present) {
            const double before = Evaluate(problem, allocation).wsr;
            const Complex next = internal::SolveElementProgram(terms, present, 100);
            IRS_FD_EXPECT_NEAR(std::abs(next), 1, 1e-9);
            allocation.reflection[m] = next;
            IRS_FD_EXPECT(Evaluate(problem, allocation).wsr >= before - 1e-9);

            const Complex far = std::polar(1.0, static_cast<double>(m + 1));
            allocation.reflection[m++] = far;
            IRS_FD_EXPECT_NEAR(internal::GetElementValue(terms, far) -
                                   internal::GetElementValue(terms, present),
                               Evaluate(problem, allocation).wsr - before,
                               1e-7);
            return far;
        });
    }
}

void
ExactUpdateBeatsAGrid()
{
    for (uint32_t seed = 1; seed <= 6; ++seed)
    {
        const Context context("seed ", seed);
        // Low noise, and a loop that is nearly cancelled, make the peaks narrow.
        Problem problem = DrawPaperProblem(seed % 2 == 0 ? MIMO : Dimensions{1, 1, 1, 1, 12}, seed);
        problem.bsNoiseW = 1e-15;
        SolverOptions options;
        options.irs = IrsMode::SI_ONLY;
        options.maxIterations = 1;
        problem.fullPower = true;
        const Allocation start = MakeSolver("element-wise", options)->Solve(problem).allocation;
        internal::SweepElements(problem, start, [&](const auto& terms, Complex present) {
            const Complex best = internal::FindBestPhase(terms, -present);
            double highest = internal::GetElementValue(terms, present);
            for (int n = 0; n < 720; ++n)
            {
                const Complex tried = std::polar(1.0, n * PI / 360);
                highest = std::max(highest, internal::GetElementValue(terms, tried));
            }
            IRS_FD_EXPECT(internal::GetElementValue(terms, best) >= highest - 1e-9);
            return present;
        });
    }
}

void
NilpotentTermDropsOut()
{
    // The loop's leak and the element's reach different antennas, so the trace of A^-1 B is zero.
    Problem problem = DrawPaperProblem({1, 2, 1, 1, 1}, 1);
    problem.bands[0].gsi(0, 0) = 0;
    problem.bands[0].gr(1, 0) = 0;
    Allocation allocation = GetBlindStart(problem);
    internal::SweepElements(problem, allocation, [&](auto terms, Complex present) {
        IRS_FD_EXPECT(terms.back().weight < 0 && std::abs(terms.back().eigenvalue) < 1e-13);
        IRS_FD_EXPECT(terms.back().bend > 0.01);
        const Complex with = internal::SolveElementProgram(terms, present, 1);
        terms.pop_back();
        IRS_FD_EXPECT(internal::SolveElementProgram(terms, present, 1) == with);
        IRS_FD_EXPECT(with != present);
        return present;
    });
}

void
OneWayMeetsClosedForms()
{
    const Problem siso = DrawPaperProblem(SISO, 2);
    const ChannelMatrices& links = siso.bands[0];
    const double dl = links.hd.norm() + links.hr.row(0).cwiseAbs().dot(links.gt.col(0).cwiseAbs());
    const double ul = links.fd.norm() + links.gr.row(0).cwiseAbs().dot(links.fr.col(0).cwiseAbs());
    for (const Variant& variant : {VARIANTS[0], VARIANTS[2]})
    {
        const Context context(variant.name);
        const auto solve = [&](const Problem& problem) {
            return GetWsr(problem, variant.Make(50, 1e-7)->Solve(problem));
        };
        IRS_FD_EXPECT_NEAR(solve(siso.GetDownlink()),
                           std::log2(1 + dl * dl * siso.maxBsPowerW / 1e-11) / 2,
                           1e-5);
        IRS_FD_EXPECT_NEAR(solve(siso.GetUplink()),
                           std::log2(1 + ul * ul * siso.ulUsers[0].maxPowerW / 1e-11) / 2,
                           1e-5);
    }
}

void
OrthogonalUsersAreWaterFilled()
{
    ChannelMatrices channel = ChannelMatrices::Zero({3, 0, 3, 0, 0});
    channel.hd.diagonal() << 1e-5, 2e-5, 1e-6;
    Problem problem(channel);
    problem.dlUsers[1].weight = 0.25;
    const Allocation result = VARIANTS[1].Make(50, 1e-7)->Solve(problem).allocation;
    // Each power is its weight times a common level, less noise over gain; the third gets none.
    const double level = (problem.maxBsPowerW + 0.1 + 0.025) / 0.75;
    IRS_FD_EXPECT_NEAR(result.precoders[0].col(0).squaredNorm(), 0.5 * level - 0.1, 1e-4);
    IRS_FD_EXPECT_NEAR(result.precoders[0].col(1).squaredNorm(), 0.25 * level - 0.025, 1e-4);
    IRS_FD_EXPECT_NEAR(result.precoders[0].col(2).squaredNorm(), 0, 1e-6);
}

void
ScaNearsBruteForce()
{
    for (uint32_t seed = 1; seed <= 3; ++seed)
    {
        const Context context("seed ", seed);
        Problem problem = DrawPaperProblem({1, 1, 1, 1, 2}, seed, 0.1);
        problem.fullPower = true;
        problem.bsNoiseW *= 100;
        problem.bands[0].hd *= 10;
        problem.bands[0].fd *= 10;
        Allocation tried = GetBlindStart(problem);
        double best = 0;
        for (int n = 0; n < 60 * 60; ++n)
        {
            tried.reflection << std::polar(1.0, n % 60 * PI / 30), std::polar(1.0, n * PI / 1800);
            best = std::max(best, Evaluate(problem, tried).wsr);
        }
        const double wsr = GetWsr(problem, VARIANTS[0].Make(100, 1e-6)->Solve(problem));
        IRS_FD_EXPECT_BETWEEN(wsr, 0.97 * best, 1.001 * best);
    }
}

void
ScaKeepsBothDirectionsOnANull()
{
    Problem problem = DrawPaperProblem({1, 1, 1, 1, 300}, 3, 0.2);
    const auto solver = MakeSolver("sca");
    const Rates rates = Evaluate(problem, solver->Solve(problem).allocation);
    const double dl = GetWsr(problem.GetDownlink(), solver->Solve(problem.GetDownlink()));
    const double ul = GetWsr(problem.GetUplink(), solver->Solve(problem.GetUplink()));
    IRS_FD_EXPECT_BETWEEN(rates.wsr, 0.8 * (dl + ul), dl + ul);
    IRS_FD_EXPECT(rates.siPowerW < problem.bsNoiseW);
}

void
HeldPowersAndSurfacesStay()
{
    for (const Variant& variant : VARIANTS)
    {
        const Context context(variant.name);
        Problem problem = DrawUnequal(variant.size, 5);
        problem.fullPower = true;
        problem.dlUsers[0].weight = 0;
        const auto solver = variant.Make();
        for (const Solution& solution :
             {solver->Solve(problem), solver->Solve(problem, Allocation::Silent(problem))})
        {
            IRS_FD_EXPECT_NEAR(solution.allocation.GetBsPowerW(), problem.maxBsPowerW, 1e-12);
            IRS_FD_EXPECT(solution.allocation.ulPowersW == GetBlindStart(problem).ulPowersW);
        }
        problem.fixedReflection = Eigen::VectorXcd::Constant(variant.size.elements, {0.3, -0.4});
        IRS_FD_EXPECT(solver->Solve(problem).allocation.reflection == problem.fixedReflection);
    }
}

void
WeightScaleAndRateLimitsChangeNothing()
{
    for (const Variant& variant : VARIANTS)
    {
        const Context context(variant.name);
        const Problem problem = DrawUnequal(variant.size, 2);
        Problem scaled = problem;
        for (DlUser& user : scaled.dlUsers)
        {
            user.weight *= 1 << 20;
            user.maxRate = 0.1;
        }
        for (UlUser& user : scaled.ulUsers)
        {
            user.weight *= 1 << 20;
        }
        const Solution plain = variant.Make()->Solve(problem);
        const Solution other = variant.Make()->Solve(scaled);
        IRS_FD_EXPECT(GetWsr(problem, other) == GetWsr(problem, plain));
        IRS_FD_EXPECT(other.summary.objective.back() == plain.summary.objective.back() * (1 << 20));
    }
}

void
OddFramesAreSolved()
{
    for (const Variant& variant : VARIANTS)
    {
        const Problem whole = DrawPaperProblem(variant.size, 4);
        std::vector<Problem> frames(4, whole);
        frames[0].maxBsPowerW = 0;
        frames[1].ulUsers[0].maxPowerW = 0;
        frames[2].bands[0].hd.setZero();
        frames[2].bands[0].hr.setZero();
        frames[3].ulUsers[0].weight = 0;
        frames.insert(frames.end(), {whole.GetDownlink(), whole.GetUplink(), whole});
        frames.push_back(DrawPaperProblem({1, 1, 1, 1, 0}, 4));
        const auto solver = variant.Make();
        for (size_t n = 0; n < frames.size(); ++n)
        {
            const Context context(variant.name, ", frame ", n);
            IRS_FD_EXPECT(GetWsr(frames[n], solver->Track(frames[n])) > 1);
        }
        for (const Problem& dead :
             {whole.Select({}, {}), Problem(ChannelMatrices::Zero(variant.size))})
        {
            IRS_FD_EXPECT(GetWsr(dead, solver->Track(dead)) == 0);
        }
        IRS_FD_EXPECT(GetWsr(whole, solver->Solve(whole, Allocation::Silent(whole))) > 1);
    }
}

void
TheIterationLimitIsReported()
{
    for (const Variant& variant : VARIANTS)
    {
        const Problem problem = DrawPaperProblem(variant.size, 1);
        const Summary cut = variant.Make(2)->Solve(problem, GetBlindStart(problem)).summary;
        IRS_FD_EXPECT(cut.termination == Termination::BUDGET_SPENT && cut.objective.size() == 3);
        IRS_FD_EXPECT(variant.Make(99, 1)->Solve(problem).summary.termination ==
                      Termination::CONVERGED);
    }
}

void
UnmodelledEffectsAreRefused()
{
    const std::vector<std::pair<const char*, void (*)(Problem&)>> changes{
        {"sub-bands", [](Problem& p) { p.bands.push_back(p.bands[0]); }},
        {"discrete phases", [](Problem& p) { p.elements.phaseBits = 2; }},
        {"reflection loss", [](Problem& p) { p.elements.peakAmplitude = 0.9; }},
        {"receiver noise", [](Problem& p) { p.transceiver.rxNoise = 1e-6; }},
        {"cancellers", [](Problem& p) { p.transceiver.digitalResidual = 0.1; }},
        {"SNR gap", [](Problem& p) { p.snrGap = 2; }},
        {"channel errors", [](Problem& p) { p.siChannelError = 1e-12; }},
        {"channel errors", [](Problem& p) { p.ulUsers[0].channelError = 1e-12; }}};
    for (const char* name : {"sca", "element-wise"})
    {
        for (const auto& change : changes)
        {
            Problem problem = DrawPaperProblem(SISO, 1);
            change.second(problem);
            IRS_FD_EXPECT_ERROR(MakeSolver(name)->Solve(problem), name, change.first);
        }
    }
    IRS_FD_EXPECT_ERROR(MakeSolver("sca")->Solve(DrawPaperProblem({1, 1, 2, 1, 4}, 1)),
                        "one antenna and one user",
                        "2 downlink users");
    IRS_FD_EXPECT_ERROR(MakeSolver("element-wise")->Solve(DrawPaperProblem({33, 1, 1, 1, 4}, 1)),
                        "32 transmit antennas");
}

void
ScaServesAHeavyUplinkUnderStrongSi()
{
    for (uint32_t seed = 1; seed <= 4; ++seed)
    {
        const Context context("seed ", seed);
        Problem problem = DrawPaperProblem(SISO, seed, 30);
        problem.dlUsers[0].weight = 0.2;
        const ChannelMatrices& links = problem.bands[0];
        const double amplitude =
            std::abs(links.fd(0, 0)) + links.gr.row(0).cwiseAbs().dot(links.fr.col(0).cwiseAbs());
        const double snr = problem.ulUsers[0].maxPowerW * amplitude * amplitude / problem.bsNoiseW;
        IRS_FD_EXPECT_NEAR(Evaluate(problem, MakeSolver("sca")->Solve(problem).allocation).ul[0],
                           std::log2(1 + snr),
                           1e-3);
    }
}

const Suite SUITE(
    "irs-fd-paper-solvers",
    {{"the objective rises from the start to the result", ObjectiveRisesToTheResult},
     {"the precoder step is a rising lower bound", PrecoderStepIsARisingLowerBound},
     {"an element's terms are the WSR, and its step never loses", ElementTermsAreTheWsr},
     {"the exact element update beats a fine grid", ExactUpdateBeatsAGrid},
     {"a term that is not diagonalizable drops out", NilpotentTermDropsOut},
     {"one direction meets its closed form", OneWayMeetsClosedForms},
     {"orthogonal users are water-filled", OrthogonalUsersAreWaterFilled},
     {"sca comes near brute force", ScaNearsBruteForce},
     {"sca keeps both directions on where the loop can be nulled", ScaKeepsBothDirectionsOnANull},
     {"sca serves a heavy uplink under strong SI", ScaServesAHeavyUplinkUnderStrongSi},
     {"held powers and fixed surfaces stay", HeldPowersAndSurfacesStay},
     {"the weights' scale and rate limits change nothing", WeightScaleAndRateLimitsChangeNothing},
     {"frames with an idle or dead direction are solved", OddFramesAreSolved},
     {"the iteration limit is reported", TheIterationLimitIsReported},
     {"effects outside the paper's model are refused by name", UnmodelledEffectsAreRefused}});

} // namespace
} // namespace ns3::irsfd::test::paper_solvers_suite
