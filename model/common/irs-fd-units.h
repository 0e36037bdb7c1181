// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_UNITS_H
#define IRS_FD_UNITS_H

#include <cmath>
#include <limits>

namespace ns3::irsfd
{

constexpr double PI = 3.141592653589793;                              ///< Half a turn, in radians
constexpr double SPEED_OF_LIGHT_MPS = 299792458.0;                    ///< In a vacuum
constexpr double UNLIMITED = std::numeric_limits<double>::infinity(); ///< A limit that never binds

/**
 * @param db a power ratio in decibels
 * @return the linear ratio
 */
inline double
FromDb(double db)
{
    return std::pow(10.0, db / 10);
}

/**
 * @param ratio a linear power ratio
 * @return the ratio in decibels
 */
inline double
ToDb(double ratio)
{
    return 10 * std::log10(ratio);
}

/**
 * @param dbm a power in dBm
 * @return the power in watts
 */
inline double
WattsFromDbm(double dbm)
{
    return FromDb(dbm - 30);
}

} // namespace ns3::irsfd

#endif // IRS_FD_UNITS_H
