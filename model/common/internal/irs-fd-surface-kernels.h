// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SURFACE_KERNELS_H
#define IRS_FD_SURFACE_KERNELS_H

#include "irs-fd-simd.h"

namespace ns3::irsfd::internal::simd
{

namespace // NOLINT(cert-dcl59-cpp,google-build-namespaces,misc-anonymous-namespace-in-header)
{

/// SurfaceKernels for one precision, on vectors of BYTES bytes. Lanes run along the elements.
template <typename Scalar, int BYTES>
class SurfaceLoops
{
  public:
    static constexpr SurfaceKernels GetTable()
    {
        return {sizeof(Scalar), Load, Combine, Pull, Mix};
    }

  private:
    static constexpr int LANES = BYTES / sizeof(Scalar);
    static constexpr Index CHUNK = 256;        ///< Elements per pass, so that a pass stays in cache
    static constexpr Index GROUP = 16;         ///< Inner lines per pass of Pull
    static constexpr bool ROOMY = BYTES == 64; ///< AVX-512 has 32 registers, for larger tiles
    using Ops = Simd<Scalar, LANES>;
    using Vector = typename Ops::Vector;

    /// One complex number per lane.
    struct Complex
    {
        Vector re;
        Vector im;

        template <typename Factor>
        IRS_FD_INLINE void AddProduct(const Complex& a, const Factor& bRe, const Factor& bIm)
        {
            re += a.re * bRe;
            im += a.re * bIm;
            re -= a.im * bIm;
            im += a.im * bRe;
        }
    };

    static IRS_FD_INLINE Complex Read(const void* line, Index m, Index stride)
    {
        const Scalar* at = static_cast<const Scalar*>(line) + m;
        return {Ops::Load(at), Ops::Load(at + stride)};
    }

    static constexpr IRS_FD_INLINE Index Least(Index a, Index b)
    {
        return a < b ? a : b;
    }

    /// Subnormal numbers are slow, and these are far below anything that counts.
    static IRS_FD_INLINE Scalar Narrow(double value)
    {
        return sizeof(Scalar) < sizeof(double) && __builtin_fabs(value) < 1e-20
                   ? 0
                   : static_cast<Scalar>(value);
    }

    static double Load(LineShape shape, const double* source, Index step, double scale, void* line)
    {
        auto* re = static_cast<Scalar*>(line);
        Scalar* im = re + shape.stride;
        for (Index m = 0; m < shape.elements; ++m)
        {
            re[m] = static_cast<Scalar>(scale * source[2 * m * step]);
            im[m] = static_cast<Scalar>(scale * source[2 * m * step + 1]);
        }
        for (Index m = shape.elements; m < shape.stride; ++m)
        {
            re[m] = 0;
            im[m] = 0;
        }
        Vector squares{};
        for (Index m = 0; m < shape.elements; m += LANES)
        {
            const Complex entry = Read(line, m, shape.stride);
            squares += entry.re * entry.re + entry.im * entry.im;
        }
        return Ops::Sum(squares);
    }

    /// A chunk of OUTER lines, already multiplied by v.
    template <int OUTER>
    struct Turned
    {
        Complex entries[CHUNK / LANES][OUTER];
        Index begin;
        Index vectors;
        Index step;
    };

    template <int OUTER, int INNER>
    static IRS_FD_INLINE void CombineTile(const Turned<OUTER>& turned,
                                          Index stride,
                                          Lines inner,
                                          Index first,
                                          double* sum)
    {
        Complex sums[OUTER][INNER] = {};
        for (Index n = 0; n < turned.vectors; ++n)
        {
            IRS_FD_UNROLL
            for (int j = 0; j < INNER; ++j)
            {
                const Complex b = Read(inner.data[first + j], turned.begin + n * LANES, stride);
                IRS_FD_UNROLL
                for (int i = 0; i < OUTER; ++i)
                {
                    sums[i][j].AddProduct(turned.entries[n][i], b.re, b.im);
                }
            }
        }
        Scalar totals[OUTER * INNER][2];
        if constexpr (ROOMY && 2 * OUTER * INNER == LANES)
        {
            Vector parts[LANES];
            IRS_FD_UNROLL
            for (int n = 0; n < OUTER * INNER; ++n)
            {
                parts[2 * n] = sums[n / INNER][n % INNER].re;
                parts[2 * n + 1] = sums[n / INNER][n % INNER].im;
            }
            Ops::Store(Ops::SumEach(parts), totals[0]);
        }
        else
        {
            IRS_FD_UNROLL
            for (int n = 0; n < OUTER * INNER; ++n)
            {
                totals[n][0] = Ops::Sum(sums[n / INNER][n % INNER].re);
                totals[n][1] = Ops::Sum(sums[n / INNER][n % INNER].im);
            }
        }
        IRS_FD_UNROLL
        for (int n = 0; n < OUTER * INNER; ++n)
        {
            double* to = sum + 2 * (n / INNER * turned.step + (first + n % INNER) * inner.step);
            to[0] += totals[n][0];
            to[1] += totals[n][1];
        }
    }

    template <int OUTER>
    static void CombineChunk(LineShape shape,
                             Index begin,
                             Lines outer,
                             Lines inner,
                             const double* v,
                             double* sum)
    {
        Turned<OUTER> turned;
        turned.begin = begin;
        turned.vectors = (Least(CHUNK, shape.elements - begin) + LANES - 1) / LANES;
        turned.step = outer.step;
        for (Index n = 0; n < turned.vectors; ++n)
        {
            const Index m = begin + n * LANES;
            const Vector re = Ops::LoadDoubles(v + m);
            const Vector im = Ops::LoadDoubles(v + shape.stride + m);
            IRS_FD_UNROLL
            for (int i = 0; i < OUTER; ++i)
            {
                const Complex a = Read(outer.data[i], m, shape.stride);
                turned.entries[n][i].re = a.re * re - a.im * im;
                turned.entries[n][i].im = a.re * im + a.im * re;
            }
        }
        Index j = 0;
        for (; ROOMY && j + 4 <= inner.count; j += 4)
        {
            CombineTile<OUTER, 4>(turned, shape.stride, inner, j, sum);
        }
        for (; j + 2 <= inner.count; j += 2)
        {
            CombineTile<OUTER, 2>(turned, shape.stride, inner, j, sum);
        }
        if (j < inner.count)
        {
            CombineTile<OUTER, 1>(turned, shape.stride, inner, j, sum);
        }
    }

    static void Combine(LineShape shape, Lines outer, Lines inner, const double* v, double* sum)
    {
        for (Index begin = 0; begin < shape.elements; begin += CHUNK)
        {
            for (Index i = 0; i < outer.count; i += 2)
            {
                const Lines rest{outer.data + i, outer.count - i, outer.step};
                const auto run = rest.count > 1 ? CombineChunk<2> : CombineChunk<1>;
                run(shape, begin, rest, inner, v, sum + 2 * i * outer.step);
            }
        }
    }

    template <int OUTER>
    static void PullTile(LineShape shape,
                         Lines outer,
                         Lines inner,
                         const double* slope,
                         double* pull)
    {
        Scalar weights[GROUP][OUTER][2];
        for (Index j = 0; j < inner.count; ++j)
        {
            IRS_FD_UNROLL
            for (int i = 0; i < OUTER; ++i)
            {
                const double* from = slope + 2 * (i * outer.step + j * inner.step);
                weights[j][i][0] = Narrow(from[0]);
                weights[j][i][1] = Narrow(-from[1]);
            }
        }
        for (Index m = 0; m < shape.elements; m += LANES)
        {
            Complex mixed[OUTER] = {};
            for (Index j = 0; j < inner.count; ++j)
            {
                const Complex b = Read(inner.data[j], m, shape.stride);
                IRS_FD_UNROLL
                for (int i = 0; i < OUTER; ++i)
                {
                    mixed[i].AddProduct(b, weights[j][i][0], weights[j][i][1]);
                }
            }
            Complex total{};
            IRS_FD_UNROLL
            for (int i = 0; i < OUTER; ++i)
            {
                total.AddProduct(Read(outer.data[i], m, shape.stride), mixed[i].re, mixed[i].im);
            }
            Ops::AddToDoubles(total.re, pull + m);
            Ops::AddToDoubles(total.im, pull + shape.stride + m);
        }
    }

    static void Pull(LineShape shape, Lines outer, Lines inner, const double* slope, double* pull)
    {
        constexpr Index TILE = ROOMY ? 8 : 4;
        constexpr decltype(&PullTile<1>) TILES[] = {PullTile<1>,
                                                    PullTile<2>,
                                                    PullTile<3>,
                                                    PullTile<4>,
                                                    PullTile<Least(5, TILE)>,
                                                    PullTile<Least(6, TILE)>,
                                                    PullTile<Least(7, TILE)>,
                                                    PullTile<TILE>};
        for (Index j = 0; j < inner.count; j += GROUP)
        {
            const Lines group{inner.data + j, Least(GROUP, inner.count - j), inner.step};
            for (Index i = 0; i < outer.count;)
            {
                // A few lines over go as two even tiles, since a narrow tile waits on latency.
                const Index left = outer.count - i;
                const Index count =
                    left > TILE && left <= TILE + 2 ? (left + 1) / 2 : Least(TILE, left);
                TILES[count - 1](shape,
                                 {outer.data + i, count, outer.step},
                                 group,
                                 slope + 2 * (i * outer.step + j * inner.step),
                                 pull);
                i += count;
            }
        }
    }

    static void Mix(LineShape shape, Lines lines, const double* weights, double* mixed)
    {
        __builtin_memset(mixed, 0, 2 * shape.stride * sizeof(double));
        for (Index first = 0; first < lines.count; first += GROUP)
        {
            const Index count = Least(GROUP, lines.count - first);
            Scalar narrow[GROUP][2];
            for (Index j = 0; j < count; ++j)
            {
                narrow[j][0] = Narrow(weights[2 * (first + j) * lines.step]);
                narrow[j][1] = Narrow(weights[2 * (first + j) * lines.step + 1]);
            }
            for (Index m = 0; m < shape.elements; m += LANES)
            {
                Complex total{};
                for (Index j = 0; j < count; ++j)
                {
                    const Complex entry = Read(lines.data[first + j], m, shape.stride);
                    total.AddProduct(entry, narrow[j][0], narrow[j][1]);
                }
                Ops::AddToDoubles(total.re, mixed + m);
                Ops::AddToDoubles(total.im, mixed + shape.stride + m);
            }
        }
    }
};

} // namespace

} // namespace ns3::irsfd::internal::simd

#endif // IRS_FD_SURFACE_KERNELS_H
