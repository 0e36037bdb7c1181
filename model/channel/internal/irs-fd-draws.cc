// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-draws.h"

#include "../../optimizer/internal/fast/irs-fd-algebra.h"

#include "ns3/random-variable-stream.h"

#include <array>

namespace ns3::irsfd::internal
{

Eigen::MatrixXcd
DrawComplexNormals(uint64_t key, Eigen::Index rows, Eigen::Index columns)
{
    // The standard library's distributions are slower, and differ from one vendor to the next.
    constexpr Eigen::Index BATCH = 4 * fast::PADDING;
    std::array<float, BATCH> re;
    std::array<float, BATCH> im;
    Eigen::MatrixXcd values(rows, columns);
    for (Eigen::Index start = 0; start < values.size(); start += BATCH)
    {
        const Eigen::Index count = std::min(BATCH, values.size() - start);
        for (Eigen::Index n = 0; n < fast::Pad(count); ++n)
        {
            const uint64_t bits = Derive(key, start + n);
            re[n] = static_cast<float>(static_cast<int64_t>(bits >> 24) + 1) * 0x1p-40F;
            im[n] = static_cast<float>(static_cast<int32_t>(bits & 0xffffff)) * 0x1p-24F;
        }
        fast::GetBestKernels().fading.toNormals(count, re.data(), im.data());
        for (Eigen::Index n = 0; n < count; ++n)
        {
            values(start + n) = {re[n], im[n]};
        }
    }
    return values;
}

uint64_t
DrawSeed(UniformRandomVariable& random)
{
    constexpr uint32_t LARGEST = UINT32_MAX - 1; // some releases overflow on the whole range
    const uint64_t high = random.GetInteger(0, LARGEST);
    const uint64_t low = random.GetInteger(0, LARGEST);
    return Derive(high << 32 | low, 0);
}

} // namespace ns3::irsfd::internal
