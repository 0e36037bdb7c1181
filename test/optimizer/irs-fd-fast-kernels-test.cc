// SPDX-License-Identifier: GPL-2.0-only

// The 512-bit kernels are also compiled here for the baseline processor, so that their logic is
// tested on machines without AVX-512. Compilers warn that such vectors have no registers there.
#pragma GCC diagnostic ignored "-Wpsabi"

#include "../../model/common/internal/irs-fd-kernel-table.h"
#include "../../model/optimizer/internal/fast/irs-fd-fast-solver.h"
#include "../../model/optimizer/internal/fast/irs-fd-starts.h"
#include "../fixtures/irs-fd-fast-problems.h"
#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-rates.h"

#include <random>

namespace ns3::irsfd::test::fast_kernels_suite
{
namespace
{

using namespace internal::fast;
using namespace internal::simd;

std::vector<const Kernels*>
GetPaths()
{
    static constexpr Kernels WIDE = MakeKernels<64>("512 bits wide, emulated");
    std::vector<const Kernels*> paths{&WIDE};
    for (const char* name : {"portable", "avx2", "avx512"})
    {
        if (const Kernels* kernels = FindKernels(name))
        {
            paths.push_back(kernels);
        }
    }
    return paths;
}

/// A scaled problem with a random point in it, at which every user is on.
struct Probe
{
    Probe(const Kernels& kernels, const Problem& problem, bool single, uint64_t seed)
        : scaled(kernels),
          refiner(scaled)
    {
        scaled.Load(problem, single);
        refiner.objective.Reset();
        ProblemMaker maker(seed);
        const Layout& layout = refiner.objective.layout;
        point = Starts(refiner).MakeSilent();
        for (Index i = 0; i < layout.Share(Count(scaled.bands), 0); ++i)
        {
            if (i < scaled.shape.elements || i >= scaled.shape.stride)
            {
                point.x[i] =
                    i < scaled.shape.elements ? maker.Uniform(-9, 9) : maker.Uniform(-1, -0.2);
                variables.push_back(i);
            }
        }
        for (Index b = 0; scaled.hasShapes && b < Count(scaled.bands); ++b)
        {
            for (Index i = 0; i < Count(scaled.users); ++i)
            {
                if (scaled.bands[b].widths[i] == 0)
                {
                    const Index unused = scaled.IsDl(i) ? layout.Share(b, i) : layout.Shape(b, i);
                    point.x[unused] = 0;
                    variables.erase(std::find(variables.begin(), variables.end(), unused));
                }
            }
        }
        for (Service& user : point.users)
        {
            user.on = true;
            user.price = maker.Uniform(0.2, 1);
        }
        for (size_t b = 0; problem.transceiver.txNoise > 0 && b < scaled.bands.size(); ++b)
        {
            point.whitening.push_back(maker.Gaussian(scaled.txAntennas, scaled.txAntennas, 1));
        }
        value = refiner.objective.Evaluate(point);
        refiner.objective.Differentiate(point, true, gradient);
    }

    ScaledProblem scaled;
    Refiner refiner;
    Point point;
    std::vector<Index> variables;
    double value;
    Vector gradient;
};

/// Call a check on problems of several shapes: ideal, with each feature, and with all but the last.
void
ForEachProblem(const std::function<void(const Problem&)>& check)
{
    const std::vector<Feature>& features = GetFeatures();
    const std::vector<Dimensions> sizes{{3, 2, 2, 2, 7},
                                        {1, 1, 1, 1, 5},
                                        {2, 0, 3, 0, 4},
                                        {0, 3, 0, 2, 4},
                                        {2, 3, 1, 1, 0}};
    ProblemMaker maker(1);
    for (size_t shape = 0; shape < sizes.size(); ++shape)
    {
        for (size_t chosen = 0; chosen < features.size() + 2; ++chosen)
        {
            const bool all = chosen == features.size();
            const Context context("shape ", shape, ", feature ", chosen);
            Problem problem = maker.Rayleigh(sizes[shape], 2 - (chosen + shape) % 3 / 2);
            for (size_t i = 0; i < features.size(); ++i)
            {
                if (i == chosen || (all && i + 1 < features.size()))
                {
                    features[i].apply(problem, maker);
                }
            }
            problem.elements.phaseBits = 0;
            check(problem);
        }
    }
}

void
GradientIsNumerical()
{
    ForEachProblem([](const Problem& problem) {
        constexpr double STEP = 1e-6;
        Probe probe(*FindKernels("auto"), problem, false, 2);
        Objective& objective = probe.refiner.objective;
        probe.point.siScale = 0.7;
        objective.Evaluate(probe.point);
        objective.Differentiate(probe.point, true, probe.gradient);
        IRS_FD_EXPECT(probe.gradient.norm() > 0 ||
                      problem.dlUsers.size() + problem.ulUsers.size() == 0);
        for (const Index i : probe.variables)
        {
            const Context context("variable ", i);
            Point moved = probe.point;
            moved.x[i] += STEP;
            const double above = objective.Evaluate(moved);
            moved.x[i] -= 2 * STEP;
            const double slope = (above - objective.Evaluate(moved)) / (2 * STEP);
            IRS_FD_EXPECT_NEAR(probe.gradient[i], slope, 1e-6);
        }
    });
}

void
ObjectiveIsTheReference()
{
    ForEachProblem([](const Problem& problem) {
        const Probe probe(*FindKernels("auto"), problem, false, 3);
        const Objective& objective = probe.refiner.objective;
        Allocation allocation = Allocation::Silent(problem);
        for (Index m = 0; m < probe.scaled.shape.elements; ++m)
        {
            allocation.reflection[m] = problem.elements.GetCoefficient(probe.point.x[m]);
        }
        for (size_t b = 0; !problem.dlUsers.empty() && b < problem.bands.size(); ++b)
        {
            allocation.precoders[b] = std::sqrt(problem.maxBsPowerW) * objective.bands[b].air.w;
        }
        for (Index l = 0; l < probe.scaled.ulUsers; ++l)
        {
            const double level = probe.point.x[objective.layout.UlLevel(probe.scaled.dlUsers + l)];
            allocation.ulPowersW[l] = problem.ulUsers[l].maxPowerW * std::exp(2 * level);
        }
        allocation.ulBandPowersW.resize(probe.scaled.ulUsers, Count(problem.bands));
        for (Index l = 0; l < probe.scaled.ulUsers; ++l)
        {
            Eigen::RowVectorXd shape = Eigen::RowVectorXd::Ones(Count(problem.bands));
            for (Index b = 0; probe.scaled.hasShapes && b < shape.size(); ++b)
            {
                shape[b] =
                    std::pow(probe.point.x[objective.layout.Shape(b, probe.scaled.dlUsers + l)], 2);
            }
            allocation.ulBandPowersW.row(l) = allocation.ulPowersW[l] / shape.mean() * shape;
        }
        const Rates rates = Evaluate(problem, allocation);
        IRS_FD_EXPECT_NEAR(objective.GetWsr() * probe.scaled.weightUnit / std::log(2.0),
                           rates.wsr - rates.cost,
                           1e-11);
    });
}

void
PathsAgree()
{
    // The sizes reach every tile, every remainder, and a second chunk of elements and of antennas.
    ProblemMaker maker(4);
    for (Index n = 1; n <= 19; ++n)
    {
        const Dimensions size{n, 20 - n, 1 + n % 7, 1 + n % 5, n == 9 ? 300 : 3 * n};
        const Problem problem = maker.Rayleigh(size);
        const Probe portable(*GetPortableKernels(), problem, false, 5);
        for (const Kernels* kernels : GetPaths())
        {
            for (const bool single : {false, true})
            {
                const Context context(kernels->name, ", size ", n, ", single ", single);
                const Probe probe(*kernels, problem, single, 5);
                const double tolerance = single ? 1e-5 : 1e-11;
                IRS_FD_EXPECT(probe.scaled.surface ==
                              (single ? &kernels->single : &kernels->precise));
                IRS_FD_EXPECT_NEAR(probe.value / portable.value, 1, tolerance);
                IRS_FD_EXPECT_NEAR((probe.gradient - portable.gradient).norm(),
                                   0,
                                   10 * tolerance * portable.gradient.norm());
            }
        }
    }
}

void
PathsSolveAlike()
{
    ProblemMaker maker(6);
    for (const Problem& problem : {maker.Apart(100, 45), maker.Rayleigh({4, 4, 2, 2, 30})})
    {
        const auto solve = [&problem](const Kernels& kernels) {
            const Solution solution = internal::MakeFastSolverOn(kernels, {})->Solve(problem);
            return Evaluate(problem, solution.allocation).wsr;
        };
        const double portable = solve(*GetPortableKernels());
        for (const Kernels* kernels : GetPaths())
        {
            const Context context(kernels->name);
            IRS_FD_EXPECT_NEAR(solve(*kernels) / portable, 1, 0.01);
        }
    }
}

void
DeepNullsGetDoublePrecision()
{
    Problem problem = ProblemMaker(7).Apart(64, 50);
    ScaledProblem scaled(*FindKernels("auto"));
    scaled.Load(problem);
    IRS_FD_EXPECT(scaled.surface == &scaled.kernels.single);
    problem.bsNoiseW = 1e-6;
    scaled.Load(problem);
    IRS_FD_EXPECT(scaled.surface == &scaled.kernels.precise);
}

void
PathCanBeForced()
{
    IRS_FD_EXPECT(FindKernels("portable") == GetPortableKernels());
    for (const char* name : {"avx2", "avx512"})
    {
        SolverOptions options;
        options.vectorPath = name;
        if (FindKernels(name) == nullptr)
        {
            IRS_FD_EXPECT_ERROR(MakeSolver("fast", options), name, "portable");
            continue;
        }
        IRS_FD_EXPECT(options.vectorPath == FindKernels(name)->name);
        IRS_FD_EXPECT(FindKernels("auto") != GetPortableKernels());
    }
}

void
ProductsAreEigens()
{
    std::mt19937 random(1);
    const auto draw = [&random](Index rows, Index columns) -> Matrix {
        std::uniform_real_distribution<double> part(-1, 1);
        return Matrix::NullaryExpr(rows, columns, [&] {
            return std::polar(1 + part(random), PI * part(random));
        });
    };
    for (const Kernels* kernels : GetPaths())
    {
        for (Index rows = 1; rows <= 41; ++rows)
        {
            const Context context(kernels->name, ", ", rows, " rows");
            const Index columns = 1 + rows % 11;
            const Matrix left = draw(rows, 1 + rows % 5);
            const Matrix right = draw(left.cols(), columns);
            // The result is a block, so that a store beyond it shows.
            const Matrix before = draw(rows + 2, columns + 1);
            for (const ProductForm form : {PRODUCT, BY_ADJOINT, ADD_PRODUCT, ADD_BY_ADJOINT})
            {
                Matrix result = before;
                Matrix expected = before;
                expected.block(1, 0, rows, columns) *= form.accumulate ? 1 : 0;
                expected.block(1, 0, rows, columns) += left.lazyProduct(right);
                Multiply(*kernels,
                         left,
                         form.adjoint ? Matrix(right.adjoint()) : right,
                         form,
                         result.block(1, 0, rows, columns));
                IRS_FD_EXPECT_NEAR((result - expected).norm(), 0, 1e-12);
            }
            if (rows > 1)
            {
                const Eigen::MatrixXd a = left.real();
                const Eigen::MatrixXd b = right.imag();
                Eigen::MatrixXd product(rows, columns);
                kernels->multiplyReal({a.data(), rows, a.cols(), rows},
                                      {b.data(), b.rows(), columns, b.rows()},
                                      product.data(),
                                      rows);
                IRS_FD_EXPECT_NEAR((product - a.lazyProduct(b)).norm(), 0, 1e-12);
            }
        }
    }
}

void
FadingHasItsFormulas()
{
    constexpr Index SUMS = PADDING / TILE_PARTS;
    std::mt19937 random(2);
    const auto fill = [&random](float* values, Index count, float lowest) {
        std::generate_n(values, count, [&] {
            return std::uniform_real_distribution<float>(lowest, 1)(random);
        });
    };
    RayTile tile{};
    EntryTile turns{};
    std::array<float, 2 * RAYS> rays{};
    std::array<float, 3 * PADDING> points{};
    fill(tile.re, RAYS * SUMS, -1);
    fill(tile.im, RAYS * SUMS, -1);
    fill(turns.re, PADDING, 0.1F);
    fill(turns.im, PADDING, -1);
    fill(rays.data(), 2 * RAYS, -1);
    fill(points.data(), 3 * PADDING, -1);
    for (const Kernels* kernels : GetPaths())
    {
        const Context context(kernels->name);
        std::array<float, PADDING> re{};
        std::array<float, PADDING> im{};
        const auto expect = [&](Index n, Complex value, double tolerance) {
            IRS_FD_EXPECT_NEAR(std::abs(Complex(re[n], im[n]) - value), 0, tolerance);
        };
        kernels->fading.scatter(rays.data(), &rays[RAYS], &tile, &turns, 1, re.data(), im.data());
        for (Index n = 0; n < PADDING; ++n)
        {
            constexpr std::array<std::array<double, 4>, 4> HADAMARD{
                {{1, 1, 1, 1}, {1, 1, -1, -1}, {1, -1, 1, -1}, {1, -1, -1, 1}}};
            Complex sum = 0;
            for (Index ray = 0; ray < RAYS; ++ray)
            {
                const Index at = ray * SUMS + n % SUMS;
                sum += HADAMARD[n / SUMS][ray % 4] * Complex(tile.re[at], tile.im[at]) *
                       Complex(rays[ray], rays[RAYS + ray]);
            }
            expect(n, sum * Complex(turns.re[n], turns.im[n]), 1e-5);
        }

        for (const float curvature : {0.0F, 1e-4F, 0.4F})
        {
            re = im = {};
            kernels->fading.addWave({2, 0.3F, -8, {0.6F, 0, 0.8F}, curvature},
                                    points.data(),
                                    PADDING,
                                    re.data(),
                                    im.data());
            for (Index n = 0; n < PADDING; ++n)
            {
                const Eigen::Vector3d point(points[n],
                                            points[PADDING + n],
                                            points[2 * PADDING + n]);
                const Eigen::Vector3d direction(0.6, 0, 0.8);
                const double aheadM = curvature > 0
                                          ? (direction / curvature + point).norm() - 1.0 / curvature
                                          : direction.dot(point);
                expect(n, std::polar(2.0, 2 * PI * (0.3 - 8 * aheadM)), 5e-5);
            }
        }

        for (Index n = 0; n < PADDING; ++n)
        {
            re[n] = std::pow(0.17F, static_cast<float>(n));
            im[n] = points[n];
        }
        const std::array<float, PADDING> tails = re;
        kernels->fading.toNormals(PADDING, re.data(), im.data());
        for (Index n = 0; n < PADDING; ++n)
        {
            expect(n, std::polar(std::sqrt(-std::log(double{tails[n]})), 2 * PI * points[n]), 5e-6);
        }
    }
}

const Suite SUITE("irs-fd-fast-kernels",
                  {{"the gradient matches finite differences", GradientIsNumerical},
                   {"the objective matches Evaluate", ObjectiveIsTheReference},
                   {"every path and precision agrees with the portable one", PathsAgree},
                   {"products of every shape are Eigen's", ProductsAreEigens},
                   {"the fading kernels follow their formulas", FadingHasItsFormulas},
                   {"every path solves alike", PathsSolveAlike},
                   {"deep nulls get double precision", DeepNullsGetDoublePrecision},
                   {"a path can be forced, or is refused by name", PathCanBeForced}});

} // namespace
} // namespace ns3::irsfd::test::fast_kernels_suite
