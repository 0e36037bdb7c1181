// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-kernel-table.h"

namespace ns3::irsfd::internal::simd
{

const Kernels*
GetAvx2Kernels()
{
#if defined(__AVX2__) && defined(__FMA__)
    static constexpr Kernels KERNELS = MakeKernels<32>("avx2");
    return &KERNELS;
#else
    return nullptr;
#endif
}

} // namespace ns3::irsfd::internal::simd
