// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ALGEBRA_H
#define IRS_FD_ALGEBRA_H

#include "irs-fd-kernels.h"

#include <Eigen/Core>

namespace ns3::irsfd::internal::simd
{

using Complex = std::complex<double>;
using Matrix = Eigen::MatrixXcd;
using Vector = Eigen::VectorXd;

constexpr ProductForm PRODUCT{false, false};      ///< C = A B
constexpr ProductForm BY_ADJOINT{true, false};    ///< C = A B^H
constexpr ProductForm ADD_PRODUCT{false, true};   ///< C += A B
constexpr ProductForm ADD_BY_ADJOINT{true, true}; ///< C += A B^H

/// A size, rounded up to what the kernels sweep.
constexpr Index
Pad(Index size)
{
    return (size + PADDING - 1) / PADDING * PADDING;
}

/// A container's size, signed like Eigen's.
template <typename Container>
Index
Count(const Container& container)
{
    return static_cast<Index>(container.size());
}

/// Complex numbers, as the kernels take them.
inline const double*
Reals(const Complex* data)
{
    return reinterpret_cast<const double*>(data);
}

/// Complex numbers, as the kernels write them.
inline double*
Reals(Complex* data)
{
    return reinterpret_cast<double*>(data);
}

/// The widest vector path of this processor. Eigen is built for the baseline, and is slower.
inline const Kernels&
GetBestKernels()
{
    static const Kernels& kernels = *FindKernels("auto");
    return kernels;
}

/// Multiply two matrices, or blocks of them, into a third of the right size.
template <typename Left, typename Right, typename Result>
void
Multiply(const Kernels& kernels,
         const Left& left,
         const Right& right,
         ProductForm form,
         Result&& result)
{
    kernels.multiply({Reals(left.data()), left.rows(), left.cols(), left.outerStride()},
                     {Reals(right.data()), right.rows(), right.cols(), right.outerStride()},
                     form,
                     Reals(result.data()),
                     result.outerStride());
}

/// The product of two matrices, or blocks of them, on the widest vector path.
template <typename Left, typename Right>
Matrix
GetProduct(const Left& left, const Right& right)
{
    Matrix product = Matrix::Zero(left.rows(), right.cols());
    if (product.size() > 0 && left.cols() > 0)
    {
        Multiply(GetBestKernels(), left, right, PRODUCT, product);
    }
    return product;
}

/// The same for two real matrices.
inline Eigen::MatrixXd
GetRealProduct(const Eigen::Ref<const Eigen::MatrixXd>& left,
               const Eigen::Ref<const Eigen::MatrixXd>& right)
{
    if (left.rows() < 2)
    {
        return left.lazyProduct(right);
    }
    Eigen::MatrixXd product(left.rows(), right.cols());
    GetBestKernels().multiplyReal({left.data(), left.rows(), left.cols(), left.outerStride()},
                                  {right.data(), right.rows(), right.cols(), right.outerStride()},
                                  product.data(),
                                  product.rows());
    return product;
}

/// Replace a covariance C by the lower triangular L with L L^H = C + white I.
inline void
FactorCovariance(Matrix& matrix, double white)
{
    // The floor keeps a covariance of low rank from dividing by its rounding errors.
    const double floor = white + 1e-14 * matrix.trace().real();
    const Index size = matrix.rows();
    for (Index j = 0; j < size; ++j)
    {
        const double root = std::sqrt(std::max(matrix(j, j).real(), 0.0) + floor);
        matrix.col(j).head(j).setZero();
        matrix.col(j) *= root > 0 ? 1 / root : 0;
        matrix(j, j) = root;
        for (Index k = j + 1; k < size; ++k)
        {
            matrix.col(k).tail(size - k) -= std::conj(matrix(k, j)) * matrix.col(j).tail(size - k);
        }
    }
}

/**
 * The QR factorization of a matrix B stacked on an identity, which gives every regularized inverse
 * of B without squaring its condition number. With Q split into Top() and Bottom():
 * (I + B^H B)^-1 = Bottom Bottom^H, (I + B B^H)^-1 = I - Top Top^H, and
 * (I + B B^H)^-1 B = Top Bottom^H.
 */
class StackedQr
{
  public:
    /// Set B's size. Fill Top() with B next.
    void Reset(Index rows, Index columns)
    {
        m_rows = rows;
        m_stack.setZero((rows + columns + 3) / 4 * 4, columns);
        m_squares.resize(columns);
        for (Index j = 0; j < columns; ++j)
        {
            m_stack(rows + j, j) = 1;
        }
    }

    /// Replace the stack by its Q.
    void Factor(const Kernels& kernels)
    {
        kernels.orthonormalize(Reals(m_stack.data()),
                               m_rows,
                               m_stack.cols(),
                               m_stack.rows(),
                               m_squares.data());
    }

    Eigen::Block<Matrix> Top()
    {
        return m_stack.block(0, 0, m_rows, m_stack.cols());
    }

    Eigen::Block<const Matrix> Top() const
    {
        return m_stack.block(0, 0, m_rows, m_stack.cols());
    }

    Eigen::Block<const Matrix> Bottom() const
    {
        return m_stack.block(m_rows, 0, m_stack.cols(), m_stack.cols());
    }

    /// One plus column j's MMSE SINR against unit noise and the columns before it.
    double GetSquare(Index j) const
    {
        return m_squares[j];
    }

    /// Entry (j, j) of (I + B^H B)^-1, for B cut to its first `columns` columns.
    double GetInverseDiagonal(Index j, Index columns) const
    {
        double sum = 0;
        for (Index i = j; i < columns; ++i)
        {
            sum += std::norm(m_stack(m_rows + j, i));
        }
        return sum;
    }

  private:
    Index m_rows{0};
    Matrix m_stack;
    Vector m_squares;
};

} // namespace ns3::irsfd::internal::simd

#endif // IRS_FD_ALGEBRA_H
