// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_REASSEMBLER_H
#define IRS_FD_REASSEMBLER_H

#include "irs-fd-port.h"
#include "irs-fd-transport-block.h"

namespace ns3::irsfd::internal
{

/// Turns a flow's blocks, in order, back into packets at its receiver.
class Reassembler
{
  public:
    explicit Reassembler(Port receiver);

    /// Deliver the packets that end in a block, or trace their loss.
    void Take(const TransportBlock& block, bool decoded);

  private:
    Port m_receiver;
    bool m_damaged{false}; ///< The next packet to end had a part in a lost block
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_REASSEMBLER_H
