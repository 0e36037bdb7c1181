// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-kernel-table.h"

#include <string_view>

namespace ns3::irsfd::internal::simd
{

const Kernels*
GetPortableKernels()
{
    static constexpr Kernels KERNELS = MakeKernels<16>("portable");
    return &KERNELS;
}

const Kernels*
FindKernels(const char* path)
{
    const Kernels* avx2 = nullptr;
    const Kernels* avx512 = nullptr;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    {
        avx2 = GetAvx2Kernels();
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        {
            avx512 = GetAvx512Kernels();
        }
    }
#endif
    const std::string_view wanted(path);
    for (const Kernels* kernels : {avx512, avx2, GetPortableKernels()})
    {
        if (kernels != nullptr && (wanted == "auto" || wanted == kernels->name))
        {
            return kernels;
        }
    }
    return nullptr;
}

} // namespace ns3::irsfd::internal::simd
