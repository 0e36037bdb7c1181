// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_INDOORS_H
#define IRS_FD_INDOORS_H

#include "ns3/object.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Aggregated to a terminal's node, this puts it in a building under the scenarios uma and umi.
 */
class IrsFdIndoors : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @return how far it is from the outer wall
    double GetDepthM() const;

    /**
     * The penetration loss of TR 38.901, clause 7.4.3.1.
     * @param frequencyHz the carrier
     * @param sigmas how many standard deviations it is above its mean
     * @return the loss through the wall and the rooms
     */
    double GetLossDb(double frequencyHz, double sigmas) const;

  private:
    double m_depthM{0};     ///< From the outer wall
    bool m_highLoss{false}; ///< Whether the glass is coated
};

} // namespace ns3::irsfd

#endif // IRS_FD_INDOORS_H
