// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_POWER_SEARCH_H
#define IRS_FD_POWER_SEARCH_H

#include "ns3/irs-fd-hardware.h"

#include <Eigen/Core>
#include <functional>
#include <map>
#include <vector>

namespace ns3::irsfd::internal
{

/**
 * Sets discrete phases from readings of SI power alone, as built prototypes do. It keeps the best
 * patterns so far, and draws each element of the next as often as they have it.
 */
class PowerSearch
{
  public:
    /// Gives the SI power of a pattern. The number tells a frame's readings apart, from 1.
    using Read = std::function<double(const Eigen::VectorXcd&, uint32_t)>;

    explicit PowerSearch(uint64_t seed);

    /**
     * Go on with the search. Once it is done, one reading a frame checks the best pattern, and a
     * rise starts a new search.
     * @return the readings taken, at most `most`
     */
    uint32_t Advance(const ElementModel& model,
                     Eigen::Index elements,
                     uint32_t most,
                     uint32_t total,
                     const Read& read);

    /// The best pattern so far, once it has advanced.
    const Eigen::VectorXcd& GetBest() const;

  private:
    uint64_t m_seed;
    uint64_t m_draws{0};
    uint32_t m_taken{0};                            ///< In this search
    std::multimap<double, Eigen::VectorXcd> m_kept; ///< By their readings
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_POWER_SEARCH_H
