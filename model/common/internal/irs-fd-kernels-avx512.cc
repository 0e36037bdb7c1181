// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-kernel-table.h"

namespace ns3::irsfd::internal::simd
{

const Kernels*
GetAvx512Kernels()
{
#if defined(__AVX512F__)
    static constexpr Kernels KERNELS = MakeKernels<64>("avx512");
    return &KERNELS;
#else
    return nullptr;
#endif
}

} // namespace ns3::irsfd::internal::simd
