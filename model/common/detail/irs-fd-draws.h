// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_DRAWS_H
#define IRS_FD_DRAWS_H

#include <cstdint>
#include <Eigen/Core>

// Random numbers addressed by key, so that no draw depends on which others were made before it.

namespace ns3::irsfd::internal
{

/// What a key is for. Keys with different purposes are independent.
enum Purpose : uint64_t
{
    BASE_STATION,
    SURFACE,
    TERMINAL,
    LOOP,
    SHARED_TILES,
    LOSS_STREAMS,
    PHASE_ERROR,
    DIRECTION,
    RAY_PHASES,
    ENTRY_PHASES,
    TILE_OFFSET,
    ECHO,
    SOUNDING,
    HEARING,
    OVERHEARING,
    STANDARD_LINK,
};

/// @return the key of a part of what `key` names: output number `part` of SplitMix64 seeded with it
constexpr uint64_t
Derive(uint64_t key, uint64_t part)
{
    uint64_t bits = key + (part + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

/// @return the key of a part of a part
template <typename... Parts>
constexpr uint64_t
Derive(uint64_t key, uint64_t part, uint64_t next, Parts... rest)
{
    return Derive(Derive(key, part), next, rest...);
}

/// @return a key's number, uniform in [0, 1)
constexpr double
DrawUniform(uint64_t key)
{
    return static_cast<double>(key >> 11) * 0x1p-53;
}

/// @return a key's circular Gaussian numbers of unit variance
Eigen::MatrixXcd DrawComplexNormals(uint64_t key, Eigen::Index rows, Eigen::Index columns);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_DRAWS_H
