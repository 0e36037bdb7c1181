// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_MATRIX_KERNELS_H
#define IRS_FD_MATRIX_KERNELS_H

#include "irs-fd-simd.h"

namespace ns3::irsfd::internal::simd
{

namespace // NOLINT(cert-dcl59-cpp,google-build-namespaces,misc-anonymous-namespace-in-header)
{

/// The operands of a product. Steps count reals.
struct Product
{
    const double* left;
    Index leftStep;
    const double* right;
    Index columnStep;
    Index termStep;
    Index terms;
    Index columns;
    double sign; ///< Of the right factor's imaginary parts
    bool accumulate;
    double* result;
    Index resultStep;
};

/// Loops over small matrices, on vectors of WIDTH (1, 2 or 4) interleaved complex doubles.
template <int WIDTH>
class MatrixLoops
{
  public:
    static void Multiply(const Operand& left,
                         const Operand& right,
                         ProductForm form,
                         double* result,
                         Index stride)
    {
        const Index columnStep = 2 * (form.adjoint ? 1 : right.stride);
        const Index termStep = 2 * (form.adjoint ? right.stride : 1);
        Sweep<true>({left.data,
                     2 * left.stride,
                     right.data,
                     columnStep,
                     termStep,
                     left.columns,
                     form.adjoint ? right.rows : right.columns,
                     form.adjoint ? -1.0 : 1.0,
                     form.accumulate,
                     result,
                     2 * stride},
                    2 * left.rows);
    }

    static void MultiplyReal(const Operand& left,
                             const Operand& right,
                             double* result,
                             Index stride)
    {
        Sweep<false>({left.data,
                      left.stride,
                      right.data,
                      right.stride,
                      1,
                      left.columns,
                      right.columns,
                      0,
                      false,
                      result,
                      stride},
                     left.rows);
    }

    /// Form a product whose columns have `height` reals each, in tiles that fit the registers.
    template <bool COMPLEX>
    static void Sweep(const Product& product, Index height)
    {
        if constexpr (WIDTH > 1)
        {
            if (height < LANES)
            {
                MatrixLoops<WIDTH / 2>::template Sweep<COMPLEX>(product, height);
                return;
            }
        }
        constexpr decltype(&MultiplyRows<COMPLEX, 1>) TILES[] = {MultiplyRows<COMPLEX, 1>,
                                                                 MultiplyRows<COMPLEX, 2>,
                                                                 MultiplyRows<COMPLEX, 3>,
                                                                 MultiplyRows<COMPLEX, 4>};
        for (Index first = 0; first < height;)
        {
            // A tile's last vector may overlap the one before it, so no tile may be under a vector.
            const Index left = height - first;
            const Index size = left <= 4 * LANES ? left : (left < 5 * LANES ? 3 : 4) * LANES;
            TILES[(size - 1) / LANES](product, first, size - LANES);
            first += size;
        }
    }

    static void Orthonormalize(double* matrix,
                               Index top,
                               Index columns,
                               Index stride,
                               double* squares)
    {
        const Index step = 2 * stride;
        for (Index j = 0; j < columns; ++j)
        {
            double* pivot = matrix + j * step;
            const Index size = 2 * (top + j + 1); // All zeros below
            Vector sum{};
            for (Index i = 0; i < size; i += LANES)
            {
                sum += Ops::Load(pivot + i) * Ops::Load(pivot + i);
            }
            squares[j] = Ops::Sum(sum);
            const double inverse = 1 / squares[j];
            Index next = j + 1;
            for (; WIDTH == 4 && next + 4 <= columns; next += 4)
            {
                Deflate<4>(pivot, inverse, size, matrix + next * step, step);
            }
            for (; next + 2 <= columns; next += 2)
            {
                Deflate<2>(pivot, inverse, size, matrix + next * step, step);
            }
            if (next < columns)
            {
                Deflate<1>(pivot, inverse, size, matrix + next * step, step);
            }
            const double scale = __builtin_sqrt(inverse);
            for (Index i = 0; i < size; i += LANES)
            {
                Ops::Store(scale * Ops::Load(pivot + i), pivot + i);
            }
        }
    }

  private:
    static constexpr Index LANES = 2 * Index{WIDTH};
    static constexpr int SUMS = WIDTH == 4 ? 24 : 12; ///< Three quarters of the registers
    using Ops = Simd<double, LANES>;
    using Vector = typename Ops::Vector;

    template <int... LANE>
    static IRS_FD_INLINE Vector TimesI(const Vector& z, std::integer_sequence<int, LANE...>)
    {
        return Vector{z[LANE ^ 1]...} * Vector{(LANE % 2 == 0 ? -1.0 : 1.0)...};
    }

    static IRS_FD_INLINE Vector TimesI(const Vector& z)
    {
        return TimesI(z, std::make_integer_sequence<int, LANES>());
    }

    /// COLUMNS columns from `column` on, and VECTORS vectors from real `first` to `first + last`.
    template <bool COMPLEX, int VECTORS, int COLUMNS>
    static IRS_FD_INLINE void MultiplyTile(const Product& product,
                                           Index first,
                                           Index last,
                                           Index column)
    {
        const auto getOffset = [last](Index i) { return i + 1 < VECTORS ? i * LANES : last; };
        Vector byRe[COLUMNS][VECTORS] = {};
        Vector byIm[COLUMNS][VECTORS] = {};
        const double* a = product.left + first;
        const double* b = product.right + column * product.columnStep;
        for (Index k = 0; k < product.terms; ++k)
        {
            IRS_FD_UNROLL
            for (Index i = 0; i < VECTORS; ++i)
            {
                const Vector entries = Ops::Load(a + k * product.leftStep + getOffset(i));
                IRS_FD_UNROLL
                for (Index j = 0; j < COLUMNS; ++j)
                {
                    const double* factor = b + k * product.termStep + j * product.columnStep;
                    byRe[j][i] += entries * factor[0];
                    if constexpr (COMPLEX)
                    {
                        byIm[j][i] += entries * factor[1];
                    }
                }
            }
        }
        IRS_FD_UNROLL
        for (Index j = 0; j < COLUMNS; ++j)
        {
            double* to = product.result + first + (column + j) * product.resultStep;
            IRS_FD_UNROLL
            for (Index i = 0; COMPLEX && i < VECTORS; ++i)
            {
                byRe[j][i] += product.sign * TimesI(byIm[j][i]);
                byRe[j][i] += product.accumulate ? Ops::Load(to + getOffset(i)) : Vector{};
            }
            IRS_FD_UNROLL
            for (Index i = 0; i < VECTORS; ++i)
            {
                Ops::Store(byRe[j][i], to + getOffset(i));
            }
        }
    }

    template <bool COMPLEX, int VECTORS>
    static void MultiplyRows(const Product& shared, Index first, Index last)
    {
        constexpr int FITTING = SUMS / (COMPLEX ? 2 : 1) / VECTORS;
        constexpr int MOST = FITTING < 4 ? FITTING : 4;
        const Product product = shared; // A copy, which stores to the result cannot change
        Index j = 0;
        for (; j + MOST <= product.columns; j += MOST)
        {
            MultiplyTile<COMPLEX, VECTORS, MOST>(product, first, last, j);
        }
        if (MOST > 2 && j + 2 <= product.columns)
        {
            MultiplyTile<COMPLEX, VECTORS, 2>(product, first, last, j);
            j += 2;
        }
        if (MOST > 1 && j < product.columns)
        {
            MultiplyTile<COMPLEX, VECTORS, 1>(product, first, last, j);
        }
    }

    /// Take from COUNT columns their parts along a pivot column, given 1 / its squared length.
    template <int COUNT>
    static IRS_FD_INLINE void Deflate(const double* pivot,
                                      double inverse,
                                      Index size,
                                      double* columns,
                                      Index step)
    {
        Vector sums[2 * COUNT] = {}; // Real and imaginary parts in turn
        for (Index i = 0; i < size; i += LANES)
        {
            const Vector q = Ops::Load(pivot + i);
            const Vector turned = TimesI(q);
            IRS_FD_UNROLL
            for (Index n = 0; n < COUNT; ++n)
            {
                const Vector entries = Ops::Load(columns + n * step + i);
                sums[2 * n] += q * entries;
                sums[2 * n + 1] += turned * entries;
            }
        }
        double parts[2 * COUNT];
        if constexpr (2 * Index{COUNT} == LANES)
        {
            Ops::Store(inverse * Ops::SumEach(sums), parts);
        }
        else
        {
            IRS_FD_UNROLL
            for (Index n = 0; n < 2 * Index{COUNT}; ++n)
            {
                parts[n] = inverse * Ops::Sum(sums[n]);
            }
        }
        for (Index i = 0; i < size; i += LANES)
        {
            const Vector q = Ops::Load(pivot + i);
            const Vector turned = TimesI(q);
            IRS_FD_UNROLL
            for (Index n = 0; n < COUNT; ++n)
            {
                double* at = columns + n * step + i;
                Ops::Store(Ops::Load(at) - q * parts[2 * n] - turned * parts[2 * n + 1], at);
            }
        }
    }
};

} // namespace

} // namespace ns3::irsfd::internal::simd

#endif // IRS_FD_MATRIX_KERNELS_H
