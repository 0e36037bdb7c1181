// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_KERNEL_TABLE_H
#define IRS_FD_KERNEL_TABLE_H

#include "irs-fd-fading-kernels.h"
#include "irs-fd-matrix-kernels.h"
#include "irs-fd-surface-kernels.h"

namespace ns3::irsfd::internal::simd
{

namespace // NOLINT(cert-dcl59-cpp,google-build-namespaces,misc-anonymous-namespace-in-header)
{

/// Loops over padded real arrays, on vectors of BYTES bytes.
template <int BYTES>
struct ArrayLoops
{
    static constexpr Index LANES = BYTES / sizeof(double);
    static constexpr Index VECTORS = PADDING / LANES;
    using Ops = Simd<double, LANES>;
    using Vector = typename Ops::Vector;

    /// Taylor series at a quarter of the angle, then two squarings: no branch and no table.
    static void Phasors(LineShape shape, const double* phases, double* line)
    {
        constexpr double TURN = 6.283185307179586;
        constexpr double ROUNDER = 6755399441055744.0; // 1.5 * 2^52: adding it drops the fraction
        for (Index m = 0; m < shape.stride; m += LANES)
        {
            const Vector phase = Ops::Load(phases + m);
            const Vector turns = (phase * (1 / TURN) + ROUNDER) - ROUNDER;
            const Vector x = (phase - turns * TURN) * 0.25;
            const Vector square = x * x;
            Vector sine = square * (1 / 6227020800.0) - 1 / 39916800.0;
            Vector cosine = square * (-1 / 87178291200.0) + 1 / 479001600.0;
            constexpr double SINE[] = {1 / 362880.0, -1 / 5040.0, 1 / 120.0, -1 / 6.0, 1};
            constexpr double COSINE[] = {-1 / 3628800.0, 1 / 40320.0, -1 / 720.0, 1 / 24.0, -0.5};
            IRS_FD_UNROLL
            for (int n = 0; n < 5; ++n)
            {
                sine = sine * square + SINE[n];
                cosine = cosine * square + COSINE[n];
            }
            sine *= x;
            cosine = cosine * square + 1.0;
            const Vector re = cosine * cosine - sine * sine;
            const Vector im = 2.0 * sine * cosine;
            Ops::Store(re * re - im * im, line + m);
            Ops::Store(2.0 * re * im, line + shape.stride + m);
        }
    }

    static double Dot(const double* a, const double* b, Index size)
    {
        Vector sums[VECTORS] = {};
        for (Index i = 0; i < size; i += PADDING)
        {
            IRS_FD_UNROLL
            for (Index n = 0; n < VECTORS; ++n)
            {
                sums[n] += Ops::Load(a + i + n * LANES) * Ops::Load(b + i + n * LANES);
            }
        }
        IRS_FD_UNROLL
        for (Index n = 1; n < VECTORS; ++n)
        {
            sums[0] += sums[n];
        }
        return Ops::Sum(sums[0]);
    }

    static void AddScaled(double scale, const double* term, double* sum, Index size)
    {
        for (Index i = 0; i < size; i += PADDING)
        {
            IRS_FD_UNROLL
            for (Index n = 0; n < VECTORS; ++n)
            {
                const Index at = i + n * LANES;
                Ops::Store(Ops::Load(sum + at) + scale * Ops::Load(term + at), sum + at);
            }
        }
    }

    static double Spin(Index rounds, float* sink)
    {
        using Floats = Simd<float, 2 * LANES>;
        constexpr int CHAINS = 12; // Enough to hide the latency of two multiply-add units
        typename Floats::Vector chains[CHAINS] = {};
        const float factor = *sink;
        IRS_FD_UNROLL
        for (int n = 0; n < CHAINS; ++n)
        {
            chains[n] += static_cast<float>(n);
        }
        for (Index round = 0; round < rounds; ++round)
        {
            IRS_FD_UNROLL
            for (auto& chain : chains)
            {
                chain = chain * factor + factor;
            }
        }
        IRS_FD_UNROLL
        for (const auto& chain : chains)
        {
            *sink += Floats::Sum(chain);
        }
        return static_cast<double>(rounds * CHAINS * 4 * LANES);
    }
};

/// All the kernels, on vectors of BYTES bytes.
template <int BYTES>
constexpr Kernels
MakeKernels(const char* name)
{
    using Matrices = MatrixLoops<BYTES / 16>;
    using Arrays = ArrayLoops<BYTES>;
    return {name,
            SurfaceLoops<float, BYTES>::GetTable(),
            SurfaceLoops<double, BYTES>::GetTable(),
            Matrices::Multiply,
            Matrices::MultiplyReal,
            Matrices::Orthonormalize,
            Arrays::Phasors,
            Arrays::Dot,
            Arrays::AddScaled,
            FadingLoops<BYTES>::GetTable(),
            Arrays::Spin};
}

} // namespace

} // namespace ns3::irsfd::internal::simd

#endif // IRS_FD_KERNEL_TABLE_H
