// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-draws.h"

#include "irs-fd-algebra.h"

#include <array>

namespace ns3::irsfd::internal
{

Eigen::MatrixXcd
DrawComplexNormals(uint64_t key, Eigen::Index rows, Eigen::Index columns)
{
    // The standard library's distributions are slower, and differ from one vendor to the next.
    constexpr Eigen::Index BATCH = 4 * simd::PADDING;
    std::array<float, BATCH> re;
    std::array<float, BATCH> im;
    Eigen::MatrixXcd values(rows, columns);
    for (Eigen::Index start = 0; start < values.size(); start += BATCH)
    {
        const Eigen::Index count = std::min(BATCH, values.size() - start);
        for (Eigen::Index n = 0; n < simd::Pad(count); ++n)
        {
            const uint64_t bits = Derive(key, start + n);
            re[n] = static_cast<float>(static_cast<int64_t>(bits >> 24) + 1) * 0x1p-40F;
            im[n] = static_cast<float>(static_cast<int32_t>(bits & 0xffffff)) * 0x1p-24F;
        }
        simd::GetBestKernels().fading.toNormals(count, re.data(), im.data());
        for (Eigen::Index n = 0; n < count; ++n)
        {
            values(start + n) = {re[n], im[n]};
        }
    }
    return values;
}

} // namespace ns3::irsfd::internal
