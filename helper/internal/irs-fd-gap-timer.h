// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_GAP_TIMER_H
#define IRS_FD_GAP_TIMER_H

#include "ns3/nstime.h"

namespace ns3::irsfd::internal
{

/// Turns random gaps into Times whose sum keeps up with theirs, however coarse the resolution.
class GapTimer
{
  public:
    Time Next(double gapS)
    {
        if (NanoSeconds(1).IsStrictlyPositive())
        {
            return Seconds(gapS);
        }
        const Time gap = Seconds(std::max(gapS + m_owedS, 0.0));
        m_owedS += gapS - gap.GetSeconds();
        return gap;
    }

  private:
    double m_owedS{0};
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_GAP_TIMER_H
