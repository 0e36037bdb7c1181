// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SEED_H
#define IRS_FD_SEED_H

#include "../../common/detail/irs-fd-draws.h"

#include "ns3/random-variable-stream.h"

namespace ns3::irsfd::internal
{

/// @return a root key for Derive(), drawn from an ns-3 stream
inline uint64_t
DrawSeed(UniformRandomVariable& random)
{
    constexpr uint32_t LARGEST = UINT32_MAX - 1; // some releases overflow on the whole range
    const uint64_t high = random.GetInteger(0, LARGEST);
    const uint64_t low = random.GetInteger(0, LARGEST);
    return Derive(high << 32 | low, 0);
}

} // namespace ns3::irsfd::internal

#endif // IRS_FD_SEED_H
