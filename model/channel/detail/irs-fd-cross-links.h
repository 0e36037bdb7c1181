// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CROSS_LINKS_H
#define IRS_FD_CROSS_LINKS_H

#include <cstdint>
#include <Eigen/Core>
#include <vector>

namespace ns3::irsfd::internal
{

/// What one cell has on the air in a frame.
struct CellOnAir
{
    uint32_t cell;
    std::vector<uint32_t> dl;                ///< The terminals that it sends to
    std::vector<uint32_t> ul;                ///< Those that send to it
    std::vector<Eigen::MatrixXcd> emissions; ///< Per sub-band, its precoder with transmitter noise
    Eigen::MatrixXd ulPowersW;               ///< A row for each of `ul`, a column for each sub-band
};

/**
 * The same frame with the fading averaged out. Power leaves by a radiator and arrives by a
 * collector. Each is an array, a surface or a terminal.
 */
struct MeanLinks
{
    /// A cell's radiators or collectors: its array, its surfaces, and then its terminals.
    struct Group
    {
        Eigen::Index first{0};
        Eigen::Index ofStation{0}; ///< How many are the BS's: none if it is idle in that direction
    };

    double errorDb{0};             ///< The rms error that using these may cause in a SINR
    std::vector<Group> radiators;  ///< By a cell's place among those on the air
    std::vector<Group> collectors; ///< Likewise
    Eigen::MatrixXd gains;         ///< Radiators x collectors; zero within a cell
    Eigen::MatrixXd radiatedW;     ///< Radiators x sub-bands

    /// By collector and sub-band: the covariance at the BS's antennas of unit power arriving there.
    std::vector<std::vector<Eigen::MatrixXcd>> covariances;
};

/// The links between the cells of one frame. Each question is as IrsFdChannel's of that name.
class CrossLinks
{
  public:
    using Terminals = std::vector<uint32_t>;     ///< Terminals, by number
    using Bands = std::vector<Eigen::MatrixXcd>; ///< A matrix for each sub-band

    virtual ~CrossLinks() = default;

    virtual Bands GetBsToTerminals(uint32_t cell, const Terminals& terminals) const = 0;
    virtual Bands GetTerminalsToBs(uint32_t cell, const Terminals& terminals) const = 0;
    virtual Bands GetTerminalsToTerminals(const Terminals& from, const Terminals& to) const = 0;
    virtual Bands GetBsToBs(uint32_t from, uint32_t to) const = 0;

    /// @return whether several threads may ask at once
    virtual bool IsThreadSafe() const = 0;

    /// @return what may stand in for distant links, or null if nothing may
    virtual const MeanLinks* GetMeans() const = 0;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_CROSS_LINKS_H
