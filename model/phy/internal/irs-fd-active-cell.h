// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ACTIVE_CELL_H
#define IRS_FD_ACTIVE_CELL_H

#include "../../channel/detail/irs-fd-cross-links.h"
#include "../detail/irs-fd-transmission.h"

namespace ns3::irsfd::internal
{

/// The users of one direction that really send or receive. The others' links are never computed.
struct ActiveUsers
{
    explicit ActiveUsers(const std::vector<Burst>& scheduled);

    Eigen::Index GetN() const;
    std::vector<uint32_t> GetTerminals() const;

    std::vector<Eigen::Index> indices; ///< Among the scheduled users
    std::vector<const Burst*> bursts;
};

/// A transmission, cut down to its active users.
struct ActiveCell
{
    explicit ActiveCell(const Transmission& transmission);

    const Transmission& source;
    ActiveUsers dl;
    ActiveUsers ul;
    CellOnAir air;                           ///< What other cells can hear of it
    std::vector<Eigen::MatrixXcd> precoders; ///< Per sub-band
    std::vector<Eigen::Index> decodingOrder;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ACTIVE_CELL_H
