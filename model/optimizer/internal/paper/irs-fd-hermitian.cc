// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-hermitian.h"

#include "../../../common/detail/irs-fd-algebra.h"

#include <Eigen/Cholesky>

namespace ns3::irsfd::internal
{

using Eigen::Index;
using Eigen::MatrixXcd;

Eigen::VectorXd
ToReals(const MatrixXcd& hermitian)
{
    const Eigen::Map<const Eigen::VectorXcd> entries(hermitian.data(), hermitian.size());
    return entries.real() + entries.imag();
}

MatrixXcd
FromReals(const Eigen::VectorXd& reals, Index n)
{
    MatrixXcd hermitian(n, n);
    for (Index j = 0; j < n; ++j)
    {
        for (Index i = 0; i < n; ++i)
        {
            const double entry = reals[i + n * j];
            const double mirror = reals[j + n * i];
            hermitian(i, j) = {(entry + mirror) / 2, (entry - mirror) / 2};
        }
    }
    return hermitian;
}

Eigen::MatrixXd
GetSandwichMap(const std::vector<MatrixXcd>& hermitians, Index n)
{
    // The map's entry is the sum of Re(A_ik A_lj) + Im(A_il A_kj): two real products hold them all.
    const auto count = static_cast<Index>(hermitians.size());
    Eigen::MatrixXd parts(n * n, 2 * count);
    Eigen::MatrixXd forReal(2 * count, n * n);
    Eigen::MatrixXd forImaginary(2 * count, n * n);
    for (Index a = 0; a < count; ++a)
    {
        const Eigen::Map<const Eigen::VectorXcd> entries(hermitians[a].data(), n * n);
        parts.col(a) = entries.real();
        parts.col(count + a) = entries.imag();
        forReal.row(a) = forImaginary.row(count + a) = parts.col(a);
        forImaginary.row(a) = parts.col(count + a);
        forReal.row(count + a) = -parts.col(count + a);
    }
    const Eigen::MatrixXd real = simd::GetRealProduct(parts, forReal);
    const Eigen::MatrixXd imaginary = simd::GetRealProduct(parts, forImaginary);
    Eigen::MatrixXd map(n * n, n * n);
    for (Index l = 0; l < n; ++l)
    {
        for (Index k = 0; k < n; ++k)
        {
            for (Index j = 0; j < n; ++j)
            {
                for (Index i = 0; i < n; ++i)
                {
                    map(i + n * j, k + n * l) =
                        real(i + n * k, l + n * j) + imaginary(i + n * l, k + n * j);
                }
            }
        }
    }
    return map;
}

MatrixXcd
GetCholesky(MatrixXcd hermitian)
{
    const Eigen::LLT<MatrixXcd> cholesky(hermitian);
    if (cholesky.info() != Eigen::Success)
    {
        return hermitian.setConstant(std::numeric_limits<double>::quiet_NaN());
    }
    return cholesky.matrixL();
}

MatrixXcd
SolveLower(const MatrixXcd& lower, MatrixXcd right)
{
    // Eigen 3.4 takes the address of the first entry even when there is none.
    if (right.size() > 0)
    {
        lower.triangularView<Eigen::Lower>().solveInPlace(right);
    }
    return right;
}

} // namespace ns3::irsfd::internal
