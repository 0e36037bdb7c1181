// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_INTER_CELL_CSI_H
#define IRS_FD_INTER_CELL_CSI_H

#include "irs-fd-message.h"

#include "ns3/irs-fd-problem.h"

namespace ns3::irsfd::internal
{

/**
 * The links between one of a BS's arrays and its neighbours' terminals and antennas, each of which
 * is a row. Transposed, the links to the receive array have the form of those from the transmit
 * array, so one class serves both.
 */
class InterCellCsi
{
  public:
    /// The links of one sub-band.
    struct Band
    {
        Eigen::MatrixXcd direct;    ///< A column for each antenna
        Eigen::MatrixXcd bySurface; ///< A column for each element
        Eigen::MatrixXcd hop;       ///< From the antennas (columns) to the elements
    };

    /// Rows that stand for many, as Surroundings holds its victims.
    struct Paths
    {
        Eigen::MatrixXcd direct;
        Eigen::MatrixXcd bySurface;
    };

    InterCellCsi() = default;

    /**
     * @param terminals those of the first rows
     * @param cells those of the later rows, each with its number of antennas
     * @param bands the links
     * @param errors the mean squared error of an entry of each row
     */
    InterCellCsi(const std::vector<uint32_t>& terminals,
                 const std::vector<std::pair<uint32_t, Eigen::Index>>& cells,
                 std::vector<Band> bands,
                 Eigen::VectorXd errors);

    /// Take the setting of the surfaces of the cell whose problem this is.
    void SetReflection(const Problem& own, const Eigen::VectorXcd& commanded);

    /// Say what some beams, a matrix for each sub-band, do to a neighbour's terminals, and what
    /// others, which differ only under a split, do to its BS.
    void Describe(const std::vector<Eigen::MatrixXcd>& weights,
                  const std::vector<Eigen::MatrixXcd>& crossing,
                  uint32_t cell,
                  const std::vector<uint32_t>& terminals,
                  CoordinationReport& report) const;

    /**
     * Weigh the rows by what the neighbours have said. Those that the surface reaches most strongly
     * keep their paths by way of it, at most `steerable`. The rest are summed at its present
     * setting.
     */
    Paths Condense(const std::vector<WeightedReport>& reports, size_t band, size_t steerable) const;

  private:
    /// One row of the weighed links: a terminal's, or else a beam's.
    struct Source
    {
        Eigen::Index first; ///< Among the links' rows
        double amplitude;
        const Beams* beams;
        Eigen::Index beam;
        double reach; ///< The power of its link with the elements
    };

    std::vector<Source> ListSources(const std::vector<WeightedReport>& reports,
                                    size_t band,
                                    double& white) const;

    std::map<uint32_t, Eigen::Index> m_terminalRows;
    std::map<uint32_t, Eigen::Index> m_cellRows; ///< The first of each
    std::vector<Band> m_bands;
    Eigen::VectorXd m_errors;
    Eigen::VectorXd m_reaches;
    Eigen::VectorXcd m_commanded;
    std::vector<Eigen::MatrixXcd> m_effective; ///< Per sub-band, at that setting
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_INTER_CELL_CSI_H
