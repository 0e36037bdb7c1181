// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SCENE_H
#define IRS_FD_SCENE_H

#include "irs-fd-cell-layout.h"
#include "irs-fd-far-field.h"
#include "irs-fd-path-loss.h"
#include "irs-fd-standard-links.h"

#include "ns3/irs-fd-channel.h"

namespace ns3::irsfd::internal
{

/// The settings of a geometric channel.
struct SceneOptions
{
    uint64_t seed{0};
    FadingOptions fading;
    LossLaws losses;
    WrapAround wrapAround;
    ScenarioOptions scenario;
    double nearFieldRangeM{0};
    Time lossUpdatePeriod;
};

/// The work behind IrsFdGeometricChannel: assembles matrices from near-field and far-field links.
class Scene
{
  public:
    using Terminals = std::vector<uint32_t>;     ///< Terminals, by number
    using Bands = std::vector<Eigen::MatrixXcd>; ///< A matrix for each sub-band

    /// Take in what was added to a channel, and rebuild from its attributes.
    void Reset(const IrsFdChannel& channel, const SceneOptions& options);

    /// @return as IrsFdChannel::GetMatrices()
    BandMatrices GetMatrices(uint32_t cell, const Terminals& dl, const Terminals& ul, Time age);

    /// @return as IrsFdChannel::GetMeanGain()
    double GetMeanGain(uint32_t cell, uint32_t terminal);

    /// @return as IrsFdChannel::GetMeanElementGains()
    Eigen::VectorXd GetMeanElementGains(uint32_t cell, uint32_t terminal);

    /// @return as IrsFdChannel::GetBsToTerminals()
    Bands GetBsToTerminals(uint32_t cell, const Terminals& terminals);

    /// @return as IrsFdChannel::GetTerminalsToBs()
    Bands GetTerminalsToBs(uint32_t cell, const Terminals& terminals);

    /// @return as IrsFdChannel::GetTerminalsToTerminals()
    Bands GetTerminalsToTerminals(const Terminals& from, const Terminals& to);

    /// @return as IrsFdChannel::GetBsToBs(), for two different cells
    Bands GetBsToBs(uint32_t from, uint32_t to);

    /// @return as IrsFdChannel::GetInterCellLinks()
    std::vector<InterCellLinks> GetInterCellLinks(uint32_t from, uint32_t to);

    /// @return a cell's near field
    const CellLayout& GetCell(uint32_t cell) const;

  private:
    /// A far-field link: its fading, valid until the next is asked for, and its mean amplitude.
    struct Link
    {
        const Eigen::MatrixXcf& fading;
        double amplitude;
        Eigen::Index width; ///< The columns of one sub-band

        /// @return an expression for the link in one sub-band
        auto GetBand(size_t band) const
        {
            const auto columns = fading.middleCols(static_cast<Eigen::Index>(band) * width, width);
            return amplitude * columns.cast<std::complex<double>>();
        }
    };

    /// Give a site to each BS, surface and terminal that has none.
    void AddSites(const IrsFdChannel& channel);

    Site& AddSite(Purpose role, uint32_t number);
    std::vector<Pose> Locate(const Terminals& terminals, Time age) const;
    /// @return the large-scale state of a far-field link, with the gains of its two ends
    StandardLinks::State GetState(const Pose& rows, const Pose& columns);

    Link GetLink(const Pose& rows, const Pose& columns);
    Bands GetBetween(const std::vector<Pose>& from, const std::vector<Pose>& to);

    /**
     * Add the paths by way of a cell's surfaces.
     * @param cell the cell
     * @param array its tx or rx
     * @param ends the far ends
     * @param bands have a row per antenna of the array, and a column per point of the far ends
     */
    void AddReflected(CellLayout& cell,
                      const Aperture& array,
                      const std::vector<Pose>& ends,
                      Bands& bands);

    /// @return the direct and reflected paths, with a row per antenna and a column per terminal
    Bands GetEffective(CellLayout& cell, const Aperture& array, const Terminals& terminals);

    size_t m_bands{0};
    WrapAround m_wrapAround;
    std::deque<Site> m_sites; ///< In order of arrival; a deque does not move them
    std::vector<Site*> m_stations;
    std::vector<std::vector<Site*>> m_surfaces; ///< Of each cell
    std::vector<Aperture> m_terminals;
    std::vector<CellLayout> m_cells;
    PathLoss m_pathLoss{m_sites};
    StandardLinks::Probes m_probes;          ///< Made once, as nodes cannot be removed
    std::optional<StandardLinks> m_standard; ///< In place of that, under a scenario
    FarField m_farField;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_SCENE_H
