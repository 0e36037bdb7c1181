// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-paper-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/irs-fd-solver.h"

#include <algorithm>

namespace ns3::irsfd::test::baselines_suite
{
namespace
{

constexpr Dimensions SISO{1, 1, 1, 1, 60};
constexpr Dimensions MIMO{2, 2, 2, 2, 24};
constexpr IrsMode BASELINES[]{IrsMode::SI_ONLY,
                              IrsMode::SI_ONLY_RELAXED,
                              IrsMode::DL_ONLY,
                              IrsMode::UL_ONLY,
                              IrsMode::RANDOM,
                              IrsMode::NONE};

/// Accepts any problem and sends nothing, so that a test sees the baseline's own work alone.
class SilentSolver : public Solver
{
  public:
    static inline Eigen::Index elementsSeen = -1;

  protected:
    Solution DoSolve(const Problem& problem, const Allocation* /* start */) override
    {
        elementsSeen = problem.GetDimensions().elements;
        return {Allocation::Silent(problem), {}};
    }
};

std::unique_ptr<Solver>
Make(IrsMode mode, const std::string& name = "test-silent", uint64_t seed = 1)
{
    [[maybe_unused]] static const bool registered = [] {
        RegisterSolver("test-silent", [](const auto&) { return std::make_unique<SilentSolver>(); });
        return true;
    }();
    SolverOptions options;
    options.irs = mode;
    options.seed = seed;
    return MakeSolver(name, options);
}

Eigen::VectorXcd
Reflect(IrsMode mode, const Problem& problem, const std::string& name = "test-silent")
{
    return Make(mode, name)->Solve(problem).allocation.reflection;
}

double
GetSi(const Problem& problem, const Eigen::VectorXcd& reflection)
{
    double power = 0;
    for (const ChannelMatrices& band : problem.bands)
    {
        power += Combine(band, reflection).si.squaredNorm();
    }
    return std::sqrt(power);
}

void
SiOnlyMeetsClosedForm()
{
    for (const double ratio : {0.01, 0.5, 0.9, 0.99, 0.999, 0.9999, 1.0, 1.001, 1.1, 4.0})
    {
        for (uint32_t seed = 1; seed <= 5; ++seed)
        {
            const Context context("loop over reach ", ratio, ", seed ", seed);
            const Problem problem = DrawPaperProblem({1, 1, 1, 1, 40 * seed}, seed, ratio);
            const double loop = std::abs(problem.bands[0].gsi(0, 0));
            const double least = std::max(0.0, loop - GetReach(problem.bands[0]));
            for (const IrsMode mode : {IrsMode::SI_ONLY, IrsMode::SI_ONLY_RELAXED})
            {
                IRS_FD_EXPECT_NEAR(GetSi(problem, Reflect(mode, problem)), least, 1e-9 * loop);
            }
        }
    }
}

void
RelaxedIsTheConvexOptimum()
{
    Problem problem = DrawPaperProblem({3, 3, 1, 1, 30}, 1, 0.25);
    problem.bands.push_back(DrawPaperProblem({3, 3, 1, 1, 30}, 2, 0.25).bands[0]);
    const Eigen::VectorXcd v = Reflect(IrsMode::SI_ONLY_RELAXED, problem);
    Eigen::VectorXcd gradient = Eigen::VectorXcd::Zero(v.size());
    for (const ChannelMatrices& band : problem.bands)
    {
        const Eigen::MatrixXcd si = Combine(band, v).si;
        for (Eigen::Index m = 0; m < v.size(); ++m)
        {
            gradient[m] +=
                2.0 * (band.gr.col(m) * band.gt.row(m)).conjugate().cwiseProduct(si).sum();
        }
    }
    // By convexity, no point of the discs is lower by more than this.
    const double gap = gradient.dot(v).real() + gradient.cwiseAbs().sum();
    IRS_FD_EXPECT_BETWEEN(gap / std::pow(GetSi(problem, v), 2), -1e-12, 1e-3);
    IRS_FD_EXPECT(v.cwiseAbs().minCoeff() < 0.99);
    IRS_FD_EXPECT(GetSi(problem, v) < GetSi(problem, Reflect(IrsMode::SI_ONLY, problem)));
}

void
SiOnlyCancelsWithRealElements()
{
    for (const ElementModel& elements :
         {ElementModel{1}, ElementModel{2, 0.8}, ElementModel{3, 1, 0.2}, ElementModel{0, 1, 0.2}})
    {
        const Context context("bits ", elements.phaseBits, ", floor ", elements.amplitudeFloor);
        Problem problem = DrawPaperProblem({1, 1, 1, 1, 256}, 3);
        problem.elements = elements;
        const double left = GetSi(problem, Reflect(IrsMode::SI_ONLY, problem));
        IRS_FD_EXPECT_BETWEEN(ToDb(left * left / problem.bands[0].gsi.squaredNorm()), -400, -55);
    }
}

void
SiOnlyFollowsTheLoop()
{
    const auto solver = Make(IrsMode::SI_ONLY);
    Problem problem = DrawPaperProblem(SISO, 1);
    const Eigen::VectorXcd first = solver->Track(problem).allocation.reflection;
    IRS_FD_EXPECT(solver->Track(problem.GetDownlink()).allocation.reflection == first);
    problem.bands[0].gsi *= std::polar(1.0, 0.01);
    const Eigen::VectorXcd second = solver->Track(problem).allocation.reflection;
    IRS_FD_EXPECT_NEAR(GetSi(problem, second), 0, 1e-12);
    IRS_FD_EXPECT_BETWEEN((second - first).norm() / first.norm(), 1e-4, 0.1);
}

void
OneWayBaselinesAlignTheirLink()
{
    const Problem problem = DrawPaperProblem(SISO, 4);
    const ChannelMatrices& links = problem.bands[0];
    const double dl = links.hd.norm() + links.hr.row(0).cwiseAbs().dot(links.gt.col(0).cwiseAbs());
    const double ul = links.fd.norm() + links.gr.row(0).cwiseAbs().dot(links.fr.col(0).cwiseAbs());
    for (const char* name : {"sca", "element-wise"})
    {
        const Context context(name);
        const auto combine = [&](IrsMode mode) {
            return Combine(links, Reflect(mode, problem, name));
        };
        IRS_FD_EXPECT_NEAR(combine(IrsMode::DL_ONLY).dl.norm(), dl, 1e-6 * dl);
        IRS_FD_EXPECT_NEAR(combine(IrsMode::UL_ONLY).ul.norm(), ul, 1e-6 * ul);
    }
}

void
RandomIsUniformAndBlind()
{
    const Problem problem = DrawPaperProblem({1, 1, 1, 1, 4000}, 1);
    const Eigen::VectorXcd v = Reflect(IrsMode::RANDOM, problem);
    const double limit = 4 * std::sqrt(4000.0);
    IRS_FD_EXPECT(std::abs(v.sum()) < limit && std::abs(v.cwiseProduct(v).sum()) < limit);
    IRS_FD_EXPECT(Reflect(IrsMode::RANDOM, DrawPaperProblem({1, 1, 1, 1, 4000}, 2)) == v);

    const auto solver = Make(IrsMode::RANDOM, "test-silent", 2);
    const Eigen::VectorXcd first = solver->Track(problem).allocation.reflection;
    IRS_FD_EXPECT(std::abs(first.dot(v)) < limit);
    IRS_FD_EXPECT(std::abs(first.dot(solver->Track(problem).allocation.reflection)) < limit);
}

void
NoneIsACellWithoutSurface()
{
    const Problem problem = DrawPaperProblem(MIMO, 5);
    IRS_FD_EXPECT(Reflect(IrsMode::NONE, problem) == Eigen::VectorXcd::Zero(MIMO.elements));
    IRS_FD_EXPECT(SilentSolver::elementsSeen == 0);

    Problem dark = problem;
    dark.fixedReflection = Eigen::VectorXcd::Zero(MIMO.elements);
    const Allocation none = Make(IrsMode::NONE, "element-wise")->Solve(problem).allocation;
    const Allocation fixed = MakeSolver("element-wise")->Solve(dark).allocation;
    IRS_FD_EXPECT_NEAR(Evaluate(problem, none).wsr, Evaluate(dark, fixed).wsr, 1e-9);
}

void
BaselinesServeEveryCall()
{
    for (const IrsMode mode : BASELINES)
    {
        const Context context("mode ", static_cast<int>(mode));
        Problem problem = DrawPaperProblem(SISO, 6);
        const double best = Evaluate(problem, MakeSolver("sca")->Solve(problem).allocation).wsr;
        const auto solver = Make(mode, "sca");
        const Allocation cold = solver->Solve(problem).allocation;
        const double wsr = Evaluate(problem, cold).wsr;
        IRS_FD_EXPECT_BETWEEN(wsr, 1, best);
        IRS_FD_EXPECT_NEAR(Evaluate(problem, solver->Solve(problem, cold).allocation).wsr,
                           wsr,
                           0.1);
        for (const Problem& frame : {problem, problem.GetUplink(), problem.GetDownlink(), problem})
        {
            IRS_FD_EXPECT(Evaluate(frame, solver->Track(frame).allocation).wsr > 0.5);
        }
        problem.fixedReflection = Eigen::VectorXcd::Constant(SISO.elements, {0, 0.5});
        IRS_FD_EXPECT(solver->Solve(problem).allocation.reflection == problem.fixedReflection);
        IRS_FD_EXPECT(solver->Track(problem).allocation.reflection == problem.fixedReflection);
    }
}

void
ScopeIsTheInnerSolvers()
{
    Problem problem = DrawPaperProblem(SISO, 7);
    problem.elements.phaseBits = 1;
    IRS_FD_EXPECT(Reflect(IrsMode::RANDOM, problem, "sca").imag().norm() < 1e-12);
    IRS_FD_EXPECT_ERROR(Make(IrsMode::DL_ONLY, "sca")->CheckScope(problem), "discrete phases");
    IRS_FD_EXPECT_ERROR(Make(IrsMode::NONE, "sca")->CheckScope(DrawPaperProblem(MIMO, 7)),
                        "one antenna");
}

void
BadNamesAreRefused()
{
    IRS_FD_EXPECT(ParseIrsMode("si-only-relaxed") == IrsMode::SI_ONLY_RELAXED);
    IRS_FD_EXPECT_ERROR(ParseIrsMode("sic"), "'sic'", "si-only", "none");
    IRS_FD_EXPECT_ERROR(MakeSolver("cvx"), "'cvx'", "sca", "element-wise");
    const SolverFactory nothing = [](const SolverOptions&) { return nullptr; };
    IRS_FD_EXPECT_ERROR(RegisterSolver("sca", nothing), "already registered");
    IRS_FD_EXPECT_ERROR(RegisterSolver("test-empty", {}), "needs a factory");
    RegisterSolver("test-null", nothing);
    IRS_FD_EXPECT_ERROR(MakeSolver("test-null"), "made no solver");
}

void
NamesAreTakenInAnyLetterCase()
{
    SolverOptions options;
    options.irs = ParseIrsMode("SI-Only");
    options.vectorPath = "Portable";
    IRS_FD_EXPECT(options.irs == IrsMode::SI_ONLY);
    IRS_FD_EXPECT(MakeSolver("FAST", options)->TakesPrices());
    RegisterSolver("Test-Twin", [](const SolverOptions&) { return MakeSolver("fast"); });
    IRS_FD_EXPECT(MakeSolver("test-twin")->TakesPrices());
    RegisterSolver("test-twin", [](const SolverOptions&) { return MakeSolver("sca"); });
    IRS_FD_EXPECT(MakeSolver("Test-Twin")->TakesPrices() &&
                  !MakeSolver("test-twin")->TakesPrices());
    IRS_FD_EXPECT_ERROR(MakeSolver("TEST-TWIN"), "Test-Twin", "test-twin");
}

void
FeatureIsRefusedByName()
{
    class Flat : public SilentSolver
    {
        bool Handles(Feature feature) const override
        {
            return feature == Feature::SURROUNDINGS ||
                   (feature != Feature::SNR_GAP && Solver::Handles(feature));
        }
    };

    RegisterSolver("test-flat", [](const auto&) { return std::make_unique<Flat>(); });
    Problem priced = DrawPaperProblem(MIMO, 7);
    priced.surroundings.resize(1);
    Problem gapped = DrawPaperProblem(MIMO, 7);
    gapped.snrGap = 2;
    for (const IrsMode mode : {IrsMode::OPTIMIZED, IrsMode::RANDOM})
    {
        IRS_FD_EXPECT(Make(mode, "test-flat")->Solve(priced).allocation.GetBsPowerW() == 0);
        IRS_FD_EXPECT_ERROR(Make(mode, "test-flat")->Solve(gapped), "an SNR gap");
        // One that declares nothing has the scope of version 1.1, and nothing later.
        IRS_FD_EXPECT(Make(mode)->Solve(gapped).allocation.GetBsPowerW() == 0);
        IRS_FD_EXPECT_ERROR(Make(mode)->Solve(priced), "surroundings");
        IRS_FD_EXPECT(!Make(mode)->Handles(static_cast<Solver::Feature>(99)));
    }
}

const Suite SUITE(
    "irs-fd-baselines",
    {{"si-only meets the closed form on both sides of the knee", SiOnlyMeetsClosedForm},
     {"si-only-relaxed is the convex optimum", RelaxedIsTheConvexOptimum},
     {"si-only cancels with real elements", SiOnlyCancelsWithRealElements},
     {"si-only follows a loop that drifts", SiOnlyFollowsTheLoop},
     {"dl-only and ul-only align their link", OneWayBaselinesAlignTheirLink},
     {"random is uniform, blind and new each frame", RandomIsUniformAndBlind},
     {"none is a cell without a surface", NoneIsACellWithoutSurface},
     {"baselines solve, restart, track and keep a fixed surface", BaselinesServeEveryCall},
     {"the scope is that of the inner solver", ScopeIsTheInnerSolvers},
     {"names are taken in any letter case", NamesAreTakenInAnyLetterCase},
     {"a feature is refused by name", FeatureIsRefusedByName},
     {"bad names are refused", BadNamesAreRefused}});

} // namespace
} // namespace ns3::irsfd::test::baselines_suite
