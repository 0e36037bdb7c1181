// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_INTER_CELL_MATRICES_H
#define IRS_FD_INTER_CELL_MATRICES_H

#include "ns3/irs-fd-channel.h"

namespace ns3::irsfd::internal
{

/// Those with whom a cell has links to measure.
struct InterCellEnds
{
    std::vector<uint32_t> dl;             ///< Terminals that receive
    std::vector<uint32_t> ul;             ///< Terminals that send
    std::vector<uint32_t> receivingCells; ///< Other cells, for their receive antennas
    std::vector<uint32_t> sendingCells;   ///< Other cells, for their transmit antennas
};

/// A cell's true matrices, with other cells' antennas after the terminals, as if they were users.
BandMatrices GetInterCellMatrices(IrsFdChannel& channel,
                                  uint32_t cell,
                                  const InterCellEnds& ends,
                                  Time age);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_INTER_CELL_MATRICES_H
