// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_NR_LINK_H
#define IRS_FD_NR_LINK_H

#include "irs-fd-link.h"

#include <map>
#include <vector>

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * The 28 modulation and coding schemes (MCS) of 3GPP TS 38.214, table 5.1.3.1-2.
 *
 * A block is cut into code blocks of at most 8448 bits. Each fails as the normal approximation of
 * Polyanskiy, Poor and Verdu says, after a loss that depends on the modulation. Blocks are sized
 * for an error rate of 10%.
 */
class IrsFdNrLink : public IrsFdLink
{
  public:
    static constexpr uint32_t MCS_COUNT = 28; ///< Schemes in the table

    /// @return the object's TypeId
    static TypeId GetTypeId();

    /**
     * @param mcs an index below MCS_COUNT
     * @return its information bits per symbol
     */
    static double GetSpectralEfficiency(uint32_t mcs);

    double GetSnrGap() const override;
    double GetMaxBitsPerSymbol() const override;
    double GetCapacityBits(double sinr, double symbols) const override;
    double GetRequiredSinr(double bits, double symbols) const override;
    double GetBlockErrorRate(double bits, double sinr, double symbols) const override;

  private:
    /**
     * @param symbols the block's length
     * @return the SINR at which each MCS fails one time in ten
     */
    const std::vector<double>& GetThresholds(double symbols) const;

    mutable std::map<double, std::vector<double>> m_thresholds; ///< Of recent lengths
};

} // namespace ns3::irsfd

#endif // IRS_FD_NR_LINK_H
