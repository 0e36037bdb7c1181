// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FLOAT_LINES_H
#define IRS_FD_FLOAT_LINES_H

#include "../../common/detail/irs-fd-algebra.h"

#include <vector>

namespace ns3::irsfd::internal
{

/// Lines of complex floats as the vector kernels read them: aligned, padded, real parts first.
class FloatLines
{
  public:
    FloatLines() = default;
    FloatLines(FloatLines&&) = default;
    FloatLines& operator=(FloatLines&&) = default;
    FloatLines(const FloatLines&) = delete; // It points into its own storage
    FloatLines& operator=(const FloatLines&) = delete;
    ~FloatLines() = default;

    /// Make room for so many lines of so many entries. What they then hold means nothing.
    void Resize(Eigen::Index count, Eigen::Index entries)
    {
        m_shape = {entries, simd::Pad(entries)};
        const auto blocks = static_cast<size_t>(2 * count * m_shape.stride / simd::PADDING);
        m_blocks.resize(std::max(blocks, m_blocks.size()));
        m_starts.resize(count);
        for (Eigen::Index n = 0; n < count; ++n)
        {
            m_starts[n] = (*this)[n];
        }
    }

    /// @return line n
    float* operator[](Eigen::Index n)
    {
        return reinterpret_cast<float*>(m_blocks.data()) + 2 * n * m_shape.stride;
    }

    /// @return the shape of each
    simd::LineShape GetShape() const
    {
        return m_shape;
    }

    /// @return all of them, for a matrix with `step` entries from one line's place to the next
    simd::Lines GetAll(Eigen::Index step) const
    {
        return {m_starts.data(), simd::Count(m_starts), step};
    }

  private:
    struct alignas(64) Block
    {
        std::array<float, simd::PADDING> values;
    };

    simd::LineShape m_shape{0, 0};
    std::vector<Block> m_blocks;
    std::vector<const void*> m_starts;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FLOAT_LINES_H
