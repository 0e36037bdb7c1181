// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CHECKS_H
#define IRS_FD_CHECKS_H

#include "ns3/irs-fd-error.h"
#include "ns3/nstime.h"
#include "ns3/vector.h"

#include <cmath>

// An attribute checker aborts the program. So the channel's attributes accept any number, and
// Validate() throws an Error through these.

namespace ns3::irsfd::internal
{

constexpr double MAX_DB = 300; ///< Keeps products of linear gains finite

/// How often anything may recur in a simulated second. More would take minutes for each.
constexpr double MAX_RATE_PER_S = 1e7;

/// Time::GetSeconds() left-shifts a negative count, which is undefined before C++20.
inline double
ToSignedSeconds(const Time& time)
{
    return std::copysign(Abs(time).GetSeconds(), time.GetDouble());
}

/// Throw an Error that names an attribute unless its value is in [low, high].
inline void
RequireRange(const char* name, double value, double low, double high)
{
    Require(value >= low && value <= high,
            name,
            " is ",
            value,
            "; it must be from ",
            low,
            " to ",
            high);
}

/// Throw an Error that names a period unless it is positive, and within MAX_RATE_PER_S.
inline void
RequirePeriod(const char* name, const Time& period)
{
    Require(ToSignedSeconds(period) * MAX_RATE_PER_S > 0.999,
            name,
            " must be positive, and at least 100 ns");
}

/// Throw an Error unless one channel can hold so many cells and terminals.
inline void
RequireNetworkSize(double cells, double terminals)
{
    // Attachment and interference go through every link of a cell. This is 1,000 cells of 23.
    constexpr int64_t MAX_CELL_LINKS = 24'000'000;
    constexpr int64_t MAX_CHANNEL_TERMINALS = 1'000'000;
    Require(terminals <= MAX_CHANNEL_TERMINALS,
            "a channel would have ",
            terminals,
            " terminals; the limit is ",
            MAX_CHANNEL_TERMINALS);
    Require(cells * (cells + terminals) <= MAX_CELL_LINKS,
            "a channel would have ",
            cells,
            " cells and ",
            terminals,
            " terminals; the limit on cells x (cells + terminals) is ",
            MAX_CELL_LINKS);
}

/// Throw an Error that names an attribute unless it points somewhere.
inline void
RequireDirection(const char* name, const Vector& direction)
{
    const double length = direction.GetLength();
    Require(length > 0 && std::isfinite(length),
            name,
            " is ",
            direction,
            "; it must be finite and not zero");
}

} // namespace ns3::irsfd::internal

#endif // IRS_FD_CHECKS_H
