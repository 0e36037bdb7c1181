// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_BLOCK_SIZING_H
#define IRS_FD_BLOCK_SIZING_H

#include "irs-fd-frame.h"

namespace ns3::irsfd::internal
{

/// Size each user's block from its predicted SINR, and silence the users that cannot use one.
Plan SizeBlocks(const Proposal& proposal, Solution solution, const IrsFdLink& link);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_BLOCK_SIZING_H
