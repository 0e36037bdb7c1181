// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_BLOCK_SIZING_H
#define IRS_FD_BLOCK_SIZING_H

#include "irs-fd-frame.h"

namespace ns3::irsfd::internal
{

/// Size each user's block from its predicted SINR, and silence the users that cannot use one.
void SizeBlocks(const Proposal& proposal, const IrsFdLink& link, Plan& plan);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_BLOCK_SIZING_H
