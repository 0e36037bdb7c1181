// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SCENARIO_HELPER_H
#define IRS_FD_SCENARIO_HELPER_H

#include "irs-fd-hex-grid-helper.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Lays out a deployment of 3GPP TR 38.901: "uma", "umi" or "indoor-office". Each sector is a cell.
 * The urban sites stand on a hexagonal grid, and the 12 indoor ones in a hall of 120 m by 50 m.
 */
class IrsFdScenarioHelper
{
  public:
    /// What may be changed before anything is made. The defaults are the scenario's.
    struct Layout
    {
        uint32_t sites{0};      ///< 7 in a town; always 12 indoors
        uint32_t sectors{3};    ///< 3, or 1 for isotropic antennas
        double spacingM{0};     ///< Between neighbouring sites
        bool wrapAround{false}; ///< In a town, with whole rings
        double baseStationM{0}; ///< The antennas' height
        std::optional<double>
            surfaceM; ///< That of a surface just in front of them, if cells have one
    };

    /// The radios of the scenario's calibration, at 20 MHz.
    struct Radio
    {
        double bsPowerDbm{0};            ///< Of a sector
        double bsNoiseFigureDb{5};       ///< From TR 38.858
        double terminalNoiseFigureDb{9}; ///< In both reports
        uint32_t columnElements{10};     ///< Behind each antenna of a sector
        double tiltDeg{0};               ///< Of their beam, below the horizon
    };

    /// @param scenario its name, in any letter case; any other throws an Error
    explicit IrsFdScenarioHelper(const std::string& scenario);

    /// @return the scenario's radios
    Radio GetRadio() const;

    /// @param helper one to give GetRadio() and a line of sight that follows the geometry
    void Configure(IrsFdHelper& helper) const;

    /**
     * Drop users uniformly. In a town, four in five are indoors, on a random floor.
     * @param perCell how many for each cell
     * @param stream the one stream to use
     * @param speedMps at which each moves in straight, level lines. It rebounds from the hall's
     * walls, from the edge of a town that does not wrap around, and at its least distance from a
     * mast
     * @return the nodes, each with a mobility model
     */
    NodeContainer CreateTerminals(uint32_t perCell, int64_t stream, double speedMps = 0) const;

    /**
     * Give the helper's channel the scenario, make the cells site by site, and attach each terminal
     * to its strongest.
     * @param helper builds the cells; it is left with the last sector's orientation
     * @param terminals nodes with mobility models
     * @param stream the first stream index for IrsFdHelper::AssignStreams()
     * @return the devices
     */
    IrsFdHexGridHelper::Devices Install(IrsFdHelper& helper,
                                        const NodeContainer& terminals,
                                        int64_t stream) const;

    Layout layout; ///< Where the cells are

  private:
    /// @return the town's grid; throws an Error that names a field of the layout that is wrong
    IrsFdHexGridHelper MakeGrid() const;

    /// @return the point on the ground beneath each site
    std::vector<Vector> GetSites() const;

    std::string m_scenario; ///< Its name
    bool m_indoors;         ///< Whether it is the office
};

} // namespace ns3::irsfd

#endif // IRS_FD_SCENARIO_HELPER_H
