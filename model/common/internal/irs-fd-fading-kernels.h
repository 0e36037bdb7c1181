// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FADING_KERNELS_H
#define IRS_FD_FADING_KERNELS_H

#include "irs-fd-simd.h"

namespace ns3::irsfd::internal::simd
{

namespace // NOLINT(cert-dcl59-cpp,google-build-namespaces,misc-anonymous-namespace-in-header)
{

/// FadingKernels on vectors of BYTES bytes. Lanes run along a link's entries.
template <int BYTES>
class FadingLoops
{
  public:
    static constexpr FadingKernels GetTable()
    {
        return {Scatter, AddWave, ToNormals};
    }

  private:
    static constexpr Index LANES = BYTES / sizeof(float);
    static constexpr Index VECTORS = PADDING / LANES; ///< To a tile
    static constexpr Index ROUNDS = RAYS / TILE_PARTS;
    static constexpr Index QUARTER = PADDING / TILE_PARTS;
    using Ops = Simd<float, LANES>;
    using Vector = typename Ops::Vector;

    /// Each of a few values in QUARTER lanes.
    template <int... LANE>
    static IRS_FD_INLINE Vector Spread(const float* values, std::integer_sequence<int, LANE...>)
    {
        const auto few = Simd<float, TILE_PARTS>::Load(values);
        return Vector{few[LANE / QUARTER]...};
    }

    /// Swap the blocks of BLOCK lanes in pairs, and add the original with alternating signs.
    template <int BLOCK, int... LANE>
    static IRS_FD_INLINE Vector Butterfly(const Vector& v, std::integer_sequence<int, LANE...>)
    {
        return Vector{v[LANE ^ BLOCK]...} + v * Vector{((LANE & BLOCK) != 0 ? -1.0F : 1.0F)...};
    }

    /// One stage of the Hadamard transform of a tile's quarters.
    template <int BLOCK>
    static IRS_FD_INLINE void Mix(Vector* tile)
    {
        IRS_FD_UNROLL
        for (Index n = 0; n < VECTORS; ++n)
        {
            if constexpr (BLOCK < LANES)
            {
                tile[n] = Butterfly<BLOCK>(tile[n], std::make_integer_sequence<int, LANES>());
            }
            else if ((n & BLOCK / LANES) == 0)
            {
                const Vector other = tile[n + BLOCK / LANES];
                tile[n + BLOCK / LANES] = tile[n] - other;
                tile[n] += other;
            }
        }
    }

    static void Scatter(const float* raysRe,
                        const float* raysIm,
                        const RayTile* rayTiles,
                        const EntryTile* entryTiles,
                        Index tiles,
                        float* re,
                        float* im)
    {
        constexpr auto EACH_LANE = std::make_integer_sequence<int, LANES>();
        float rays[2][RAYS + TILE_PARTS] = {};
        __builtin_memcpy(rays[0], raysRe, RAYS * sizeof(float));
        __builtin_memcpy(rays[1], raysIm, RAYS * sizeof(float));
        Vector bRe[ROUNDS * VECTORS];
        Vector bIm[ROUNDS * VECTORS];
        IRS_FD_UNROLL
        for (Index n = 0; n < ROUNDS * VECTORS; ++n)
        {
            bRe[n] = Spread(rays[0] + n * LANES / QUARTER, EACH_LANE);
            bIm[n] = Spread(rays[1] + n * LANES / QUARTER, EACH_LANE);
        }
        for (Index tile = 0; tile < tiles; ++tile)
        {
            Vector sumRe[VECTORS];
            Vector sumIm[VECTORS];
            IRS_FD_UNROLL
            for (Index part = 0; part < VECTORS; ++part)
            {
                Vector sums[4] = {};
                IRS_FD_UNROLL
                for (Index n = part; n < ROUNDS * VECTORS; n += VECTORS)
                {
                    const Vector aRe = Ops::Load(rayTiles[tile].re + n * LANES);
                    const Vector aIm = Ops::Load(rayTiles[tile].im + n * LANES);
                    sums[0] += aRe * bRe[n];
                    sums[1] += aIm * bIm[n];
                    sums[2] += aRe * bIm[n];
                    sums[3] += aIm * bRe[n];
                }
                sumRe[part] = sums[0] - sums[1];
                sumIm[part] = sums[2] + sums[3];
            }
            Mix<QUARTER>(sumRe);
            Mix<QUARTER>(sumIm);
            Mix<2 * QUARTER>(sumRe);
            Mix<2 * QUARTER>(sumIm);
            SwapMiddle(sumRe);
            SwapMiddle(sumIm);
            IRS_FD_UNROLL
            for (Index n = 0; n < VECTORS; ++n)
            {
                const Vector turnRe = Ops::Load(entryTiles[tile].re + n * LANES);
                const Vector turnIm = Ops::Load(entryTiles[tile].im + n * LANES);
                const Index at = tile * PADDING + n * LANES;
                Ops::Store(sumRe[n] * turnRe - sumIm[n] * turnIm, re + at);
                Ops::Store(sumRe[n] * turnIm + sumIm[n] * turnRe, im + at);
            }
        }
    }

    template <int... LANE>
    static IRS_FD_INLINE Vector Gather(const Vector* tile,
                                       Index first,
                                       std::integer_sequence<int, LANE...>)
    {
        const auto at = [tile](Index lane) {
            const Index quarter = lane / QUARTER;
            const Index from = (quarter % 2 * 2 + quarter / 2) * QUARTER + lane % QUARTER;
            return tile[from / LANES][from % LANES];
        };
        return Vector{at(first + LANE)...};
    }

    /// Exchange a tile's second and third quarters.
    static IRS_FD_INLINE void SwapMiddle(Vector* tile)
    {
        Vector before[VECTORS];
        __builtin_memcpy(before, tile, sizeof(before));
        IRS_FD_UNROLL
        for (Index n = 0; n < VECTORS; ++n)
        {
            tile[n] = Gather(before, n * LANES, std::make_integer_sequence<int, LANES>());
        }
    }

    /// The distance from the nearest whole number.
    static IRS_FD_INLINE Vector DropWholeTurns(const Vector& turns)
    {
        constexpr float ROUNDER = 12582912; // 1.5 * 2^23: adding it drops the fraction
        return turns - ((turns + ROUNDER) - ROUNDER);
    }

    /// Taylor series at half the angle, then a squaring.
    static IRS_FD_INLINE void GetPhasors(const Vector& turns, Vector& re, Vector& im)
    {
        constexpr float SINE[] = {1 / 362880.0F, -1 / 5040.0F, 1 / 120.0F, -1 / 6.0F, 1};
        constexpr float COSINE[] = {-1 / 3628800.0F, 1 / 40320.0F, -1 / 720.0F, 1 / 24.0F, -0.5F};
        const Vector x = DropWholeTurns(turns) * 3.14159265F;
        const Vector square = x * x;
        Vector sine = Vector{} - 1 / 39916800.0F;
        Vector cosine = Vector{} + 1 / 479001600.0F;
        IRS_FD_UNROLL
        for (int n = 0; n < 5; ++n)
        {
            sine = sine * square + SINE[n];
            cosine = cosine * square + COSINE[n];
        }
        sine *= x;
        cosine = cosine * square + 1.0F;
        re = cosine * cosine - sine * sine;
        im = 2.0F * sine * cosine;
    }

    static IRS_FD_INLINE Vector GetRoots(const Vector& squares)
    {
        float roots[LANES];
        Ops::Store(squares, roots);
        for (float& root : roots)
        {
            root = __builtin_sqrtf(root);
        }
        return Ops::Load(roots);
    }

    /// The natural logarithm of normal numbers, by the series of atanh.
    static IRS_FD_INLINE Vector GetLogs(const Vector& x)
    {
        using Bits = typename Simd<int, LANES>::Vector;
        constexpr int ROOT_OF_HALF = 0x3f3504f3;
        constexpr int FRACTION_BITS = 23;
        Bits bits;
        __builtin_memcpy(&bits, &x, sizeof(bits));
        const Bits exponent = (bits - ROOT_OF_HALF) >> FRACTION_BITS;
        bits -= exponent * (1 << FRACTION_BITS);
        Vector nearOne;
        __builtin_memcpy(&nearOne, &bits, sizeof(bits));
        const Vector s = (nearOne - 1.0F) / (nearOne + 1.0F);
        const Vector square = s * s;
        const Vector series =
            2.0F +
            square * (2 / 3.0F + square * (2 / 5.0F + square * (2 / 7.0F + square * (2 / 9.0F))));
        return s * series + 0.693147181F * __builtin_convertvector(exponent, Vector);
    }

    static void ToNormals(Index size, float* tailsToRe, float* turnsToIm)
    {
        for (Index n = 0; n < size; n += LANES)
        {
            const Vector radii = GetRoots(-GetLogs(Ops::Load(tailsToRe + n)));
            Vector re;
            Vector im;
            GetPhasors(Ops::Load(turnsToIm + n), re, im);
            Ops::Store(radii * re, tailsToRe + n);
            Ops::Store(radii * im, turnsToIm + n);
        }
    }

    static void AddWave(const Wave& shared, const float* points, Index stride, float* re, float* im)
    {
        const Wave wave = shared; // A copy, which the stores below cannot change
        for (Index m = 0; m < stride; m += LANES)
        {
            const Vector x = Ops::Load(points + m);
            const Vector y = Ops::Load(points + stride + m);
            const Vector z = Ops::Load(points + 2 * stride + m);
            Vector turns;
            if (wave.curvature > 0)
            {
                // The difference of two lengths, in a form that keeps its digits.
                const Vector ahead =
                    x * wave.direction[0] + y * wave.direction[1] + z * wave.direction[2];
                const Vector excess = 2.0F * ahead + wave.curvature * (x * x + y * y + z * z);
                const Vector square = 1.0F + wave.curvature * excess;
                turns = DropWholeTurns(wave.turnsPerM * excess /
                                       (1.0F + GetRoots(square > 0 ? square : Vector{})));
            }
            else
            {
                // Summing whole turns would round away the digits that count.
                turns = DropWholeTurns(x * (wave.turnsPerM * wave.direction[0])) +
                        DropWholeTurns(y * (wave.turnsPerM * wave.direction[1])) +
                        DropWholeTurns(z * (wave.turnsPerM * wave.direction[2]));
            }
            Vector waveRe;
            Vector waveIm;
            GetPhasors(wave.turns + turns, waveRe, waveIm);
            Ops::Store(Ops::Load(re + m) + wave.amplitude * waveRe, re + m);
            Ops::Store(Ops::Load(im + m) + wave.amplitude * waveIm, im + m);
        }
    }
};

} // namespace

} // namespace ns3::irsfd::internal::simd

#endif // IRS_FD_FADING_KERNELS_H
