// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SIMD_H
#define IRS_FD_SIMD_H

#include "../detail/irs-fd-kernels.h"

#include <utility>

// Small loops over accumulators must vanish, even under -Os, for those to live in registers.
#define IRS_FD_INLINE inline __attribute__((always_inline))
#define IRS_FD_UNROLL _Pragma("GCC unroll 16")

namespace ns3::irsfd::internal::simd
{

// Each file that includes the kernels compiles them for other instructions. The unnamed namespace
// keeps the linker from giving one file another's copy.
namespace // NOLINT(cert-dcl59-cpp,google-build-namespaces,misc-anonymous-namespace-in-header)
{

/// A vector of LANES numbers, in the extension that GCC and Clang share.
template <typename Scalar, int LANES>
struct Simd
{
    // GCC drops the attribute from an alias that depends on a template parameter.
    // NOLINTNEXTLINE(modernize-use-using)
    typedef Scalar Vector __attribute__((vector_size(LANES * sizeof(Scalar))));

    static IRS_FD_INLINE Vector Load(const Scalar* from)
    {
        Vector vector;
        __builtin_memcpy(&vector, from, sizeof(vector));
        return vector;
    }

    static IRS_FD_INLINE void Store(const Vector& vector, Scalar* to)
    {
        __builtin_memcpy(to, &vector, sizeof(vector));
    }

    static IRS_FD_INLINE Vector LoadDoubles(const double* from)
    {
        typename Simd<double, LANES>::Vector wide;
        __builtin_memcpy(&wide, from, sizeof(wide));
        return __builtin_convertvector(wide, Vector);
    }

    static IRS_FD_INLINE void AddToDoubles(const Vector& vector, double* to)
    {
        // A register of doubles at a time: compilers send wider vectors through the stack.
        constexpr int PARTS = sizeof(double) / sizeof(Scalar);
        using Wide = Simd<double, LANES / PARTS>;
        typename Simd<Scalar, LANES / PARTS>::Vector parts[PARTS];
        __builtin_memcpy(parts, &vector, sizeof(vector));
        IRS_FD_UNROLL
        for (Index i = 0; i < PARTS; ++i)
        {
            double* at = to + i * (LANES / PARTS);
            Wide::Store(Wide::Load(at) + __builtin_convertvector(parts[i], typename Wide::Vector),
                        at);
        }
    }

    /// The sum of the even lanes and the sum of the odd lanes.
    static IRS_FD_INLINE typename Simd<Scalar, 2>::Vector Fold(const Vector& vector)
    {
        if constexpr (LANES == 2)
        {
            return vector;
        }
        else
        {
            using Half = Simd<Scalar, LANES / 2>;
            typename Half::Vector halves[2];
            __builtin_memcpy(halves, &vector, sizeof(vector));
            return Half::Fold(halves[0] + halves[1]);
        }
    }

    /// One step of SumEach(): the lanes of `a`, then those of `b`, added in neighbouring pairs.
    template <int... LANE>
    static IRS_FD_INLINE Vector AddPairs(const Vector& a,
                                         const Vector& b,
                                         std::integer_sequence<int, LANE...>)
    {
        const auto at = [&](int lane) { return lane < LANES ? a[lane] : b[lane - LANES]; };
        return Vector{at(2 * LANE)...} + Vector{at(2 * LANE + 1)...};
    }

    /// Lane n is the sum of vector n, for LANES vectors. That shares the shuffles among them.
    template <int COUNT = LANES>
    static IRS_FD_INLINE Vector SumEach(const Vector* vectors)
    {
        if constexpr (COUNT == 1)
        {
            return *vectors;
        }
        else
        {
            return AddPairs(SumEach<COUNT / 2>(vectors),
                            SumEach<COUNT / 2>(vectors + COUNT / 2),
                            std::make_integer_sequence<int, LANES>());
        }
    }

    static IRS_FD_INLINE Scalar Sum(const Vector& vector)
    {
        const auto pair = Fold(vector);
        return pair[0] + pair[1];
    }
};

} // namespace

} // namespace ns3::irsfd::internal::simd

#endif // IRS_FD_SIMD_H
