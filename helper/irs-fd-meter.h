// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_METER_H
#define IRS_FD_METER_H

#include "ns3/nstime.h"

#include <map>

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Goodput and delay at a sink, in constant memory. A figure with nothing to go on is NaN.
 */
class IrsFdMeter
{
  public:
    /**
     * @param start what happens at or before this time is left out
     * @param stop so is what happens after this time
     */
    IrsFdMeter(Time start, Time stop);

    /// @param bytes payload that has been handed to the source now
    void AddOfferedBytes(uint32_t bytes);

    /// @param bytes payload that has arrived now
    void AddBytes(uint32_t bytes);

    /// @param delay how long something took that has arrived now
    void AddDelay(Time delay);

    /**
     * @param bytes what has arrived of a file by now
     * @param requested when the file came to its source; one from before the start is left out
     */
    void AddFile(uint64_t bytes, Time requested);

    /// @return the mean over files of their bytes over their time: the user-perceived throughput
    double GetPerceivedMbps() const;

    /**
     * @param other a meter over the same time
     * @return this meter, with the other's counts added
     */
    IrsFdMeter& operator+=(const IrsFdMeter& other);

    /// @return the payload handed to the source, over the time from start to stop
    double GetOfferedMbps() const;

    /// @return the payload that arrived, over the time from start to stop
    double GetGoodputMbps() const;

    /// @return the mean of the delays
    double GetMeanDelayMs() const;

    /**
     * @param share a share of the arrivals, from 0 to 1
     * @return the delay that so many stayed under, to within 1%
     */
    double GetDelayQuantileMs(double share) const;

  private:
    /// @return whether the present is between start and stop
    bool IsCounting() const;

    Time m_start;                          ///< When counting starts
    Time m_stop;                           ///< When it stops
    uint64_t m_offeredBytes{0};            ///< Handed to the source
    uint64_t m_bytes{0};                   ///< Arrived
    uint64_t m_files{0};                   ///< How many were counted
    double m_perceivedSumMbps{0};          ///< The sum of their rates
    uint64_t m_delays{0};                  ///< How many were counted
    double m_delaySumMs{0};                ///< Their sum
    std::map<int, uint64_t> m_delayCounts; ///< In logarithmic bins
};

} // namespace ns3::irsfd

#endif // IRS_FD_METER_H
