// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_NEIGHBOURS_H
#define IRS_FD_NEIGHBOURS_H

#include "../frame/irs-fd-cell-view.h"

namespace ns3::irsfd::internal
{

/// A cell, as the choice of neighbours sees it.
struct CellOutline
{
    const CellView* view;
    std::vector<uint32_t> terminals;
    std::vector<double> noisesW; ///< Of those
};

/**
 * Pair the cells that disturb each other most, until each has `most` neighbours. Cells that stay
 * 10 dB under each other's noise are never paired.
 * @return for each cell's number on the channel, those of its neighbours in rising order
 */
std::map<uint32_t, std::vector<uint32_t>> FindNeighbours(const std::vector<CellOutline>& cells,
                                                         uint32_t most);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_NEIGHBOURS_H
