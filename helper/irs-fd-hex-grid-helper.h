// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_HEX_GRID_HELPER_H
#define IRS_FD_HEX_GRID_HELPER_H

#include "irs-fd-helper.h"

#include "ns3/position-allocator.h"

#include <optional>

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Lays cells out on a hexagonal grid. Cell 0 is at the origin. The others
 * fill ring after ring, each anticlockwise from the x axis, so 7, 19 and 37 cells make whole rings.
 */
class IrsFdHexGridHelper
{
  public:
    static constexpr uint32_t MAX_CELLS = 10000; ///< The most that a grid can have

    /// Heights above the ground. The defaults are those of Qiu et al., arXiv:2306.14102.
    struct Heights
    {
        double baseStationM{3};              ///< Of the antennas
        std::optional<double> surfaceM{5.5}; ///< Of the surface above them, if cells have one
        double terminalM{1};                 ///< Of the terminals
    };

    /// What Install() makes.
    struct Devices
    {
        NetDeviceContainer baseStations; ///< In the order of the cells
        NetDeviceContainer terminals;    ///< In the order of their nodes
    };

    /**
     * @param cells how many cells
     * @param spacingM the distance between neighbouring base stations
     */
    IrsFdHexGridHelper(uint32_t cells, double spacingM);

    /// @param heights the heights of what is made from now on
    void SetHeights(const Heights& heights);

    /// @param wrapAround whether Install() surrounds the grid with copies of itself, which needs
    /// whole rings
    void SetWrapAround(bool wrapAround);

    /// @return the step to a copy of the grid, for IrsFdGeometricChannel::WrapAround; zero if it
    /// has none
    Vector GetWrapStep() const;

    /// @param roaming whether the walkers made from now on cross the whole grid
    void SetRoaming(bool roaming);

    /**
     * @param cell a cell
     * @return the point on the ground beneath its base station
     */
    Vector GetCentre(uint32_t cell) const;

    /**
     * @param cell one cell, or none for the whole grid
     * @return uniform positions over that area at the terminals' height, from one stream
     */
    Ptr<PositionAllocator> CreatePositionAllocator(std::optional<uint32_t> cell = {}) const;

    /**
     * Drop as many nodes in each cell, uniformly. With a speed, each walks from one random point of
     * its cell to the next for ever, so the simulation needs a Simulator::Stop().
     * @param perCell how many in each cell
     * @param stream the first stream index to use; each cell takes one
     * @param speedMps their speed
     * @return the nodes, cell by cell, each with a mobility model
     */
    NodeContainer CreateTerminals(uint32_t perCell, int64_t stream, double speedMps = 0) const;

    /**
     * Make each cell's base station and surface, and attach each terminal to its strongest cell.
     * The streams are fixed before that, as a random loss model decides which is strongest.
     * @param helper builds the cells; its base stations' MaxTerminals must hold the fullest
     * @param terminals nodes with mobility models
     * @param stream the first stream index for IrsFdHelper::AssignStreams()
     * @return the devices
     */
    Devices Install(IrsFdHelper& helper, const NodeContainer& terminals, int64_t stream) const;

  private:
    double m_spacingM;             ///< Between neighbouring base stations
    std::vector<Vector> m_centres; ///< Of the cells
    Vector m_wrapStepM;            ///< To a copy of the grid, or zero
    bool m_roaming{false};         ///< Whether walkers leave their cells
    Heights m_heights;             ///< Of the nodes
};

} // namespace ns3::irsfd

#endif // IRS_FD_HEX_GRID_HELPER_H
