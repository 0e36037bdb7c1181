// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_COORDINATING_CELL_H
#define IRS_FD_COORDINATING_CELL_H

#include "../frame/irs-fd-cell-view.h"
#include "irs-fd-inbox.h"
#include "irs-fd-inter-cell-csi.h"

namespace ns3::irsfd::internal
{

/// The victims, and the interferers, at which a surface is aimed. Each costs as much time as a
/// user.
constexpr size_t STEERED_PATHS = 48;

/// One cell's own work in a joint frame: it turns messages into its problem, and its plan into
/// messages.
class CoordinatingCell
{
  public:
    /// A neighbour that has users in the frame.
    struct Peer
    {
        uint32_t cell;
        BothWays<uint32_t> terminals;
    };

    /**
     * Measure the links with the neighbours.
     * @param view the cell, which must outlive this, as must its proposal
     * @param proposal its users and its own problem
     * @param peers its busy neighbours, in rising order
     * @param late messages of earlier frames that it will have to rely on
     */
    CoordinatingCell(const CellView& view,
                     const Proposal& proposal,
                     std::vector<Peer> peers,
                     const std::vector<const BackhaulMessage*>& late);

    /**
     * Its problem, with the scheduler's own weights, which other cells' can be compared with.
     * @param messages each with its share
     * @param steerable how many victims and interferers keep their paths by way of the surface
     */
    const Problem& Pose(const std::vector<std::pair<const BackhaulMessage*, double>>& messages,
                        size_t steerable);

    /// The messages about a solution of the problem last posed, one for each peer.
    std::vector<BackhaulMessage> Announce(const Solution& solution);

  private:
    void MeasureSendingSide(const std::vector<const BackhaulMessage*>& late);
    void MeasureReceivingSide(const std::vector<const BackhaulMessage*>& late);

    const CellView& m_view;
    BothWays<uint32_t> m_terminals;
    std::vector<Peer> m_peers;
    Problem m_problem;
    Eigen::VectorXcd m_commanded; ///< The latest setting of its surfaces
    InterCellCsi m_sending;
    InterCellCsi m_receiving;
    std::map<uint32_t, Eigen::Index> m_senders; ///< The neighbours' UL terminals, by column of:
    std::vector<Eigen::MatrixXd> m_crossGains;  ///< Per sub-band, from those to its DL users
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_COORDINATING_CELL_H
