// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_BANDWIDTH_ADAPTATION_H
#define IRS_FD_BANDWIDTH_ADAPTATION_H

#include "../frame/irs-fd-cell-view.h"

namespace ns3::irsfd::internal
{

/**
 * Under OFDMA, confine each UL user that is too weak for the whole band to as many of its best
 * sub-bands as it can fill. A grant that names its own sub-bands stands.
 */
void AdaptUlBandwidth(const CellView& view, Proposal& proposal);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_BANDWIDTH_ADAPTATION_H
