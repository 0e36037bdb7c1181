// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CELL_CSI_H
#define IRS_FD_CELL_CSI_H

#include "irs-fd-inter-cell-matrices.h"
#include "irs-fd-sounding.h"

#include "ns3/irs-fd-problem.h"

namespace ns3::irsfd::internal
{

/// The links that a frame would like to have sounded.
struct SoundingRequest
{
    PilotBudget budget;
    std::vector<uint32_t> dl;        ///< Terminals
    std::vector<uint32_t> ul;        ///< Terminals
    std::vector<uint32_t> listeners; ///< DL terminals, which overhear the UL's pilots
    size_t mostDl{0};
    size_t mostUl{0};
    bool fullDuplex{true};
};

/// The power gains from one of a BS's antennas to another cell's receivers.
struct InterCellGains
{
    double toBs{0};
    std::vector<double> toTerminals;
};

/// What a first guess at a receiver's inter-cell interference may draw on.
struct InterferenceHints
{
    double bsPowerW;
    double terminalPowerW;
    std::vector<uint32_t> announcing; ///< The cells to leave out, in rising order

    /// The gain that the cell expects of a link, from its direct gain and each element's.
    std::function<double(double, const Eigen::VectorXd&)> getExpectedGain;
};

/**
 * What one base station knows of its channels in one frame: its channel state information (CSI).
 * The MAC plans from this alone. IrsFdCsiModel::GetCellCsi() makes the kind that its Mode names.
 */
class CellCsi
{
  public:
    virtual ~CellCsi() = default;

    /// As IrsFdCsiModel::Estimate().
    virtual Problem Estimate(const std::vector<uint32_t>& dl,
                             const std::vector<uint32_t>& ul) const = 0;

    /// One fresh estimate of its links with other cells, as GetInterCellMatrices() orders them.
    virtual Problem EstimateInterCell(const InterCellEnds& ends) const = 0;

    /// Whether it has an estimate of a user's links.
    virtual bool Knows(Sounder user) const = 0;

    /// As IrsFdChannel::GetMeanGain(), for a user that it knows.
    virtual double GetMeanGain(Sounder user) const = 0;

    /// As IrsFdChannel::GetMeanElementGains(), likewise.
    virtual Eigen::VectorXd GetMeanElementGains(Sounder user) const = 0;

    /// Its gains to another cell and to some terminals, at which nothing is aimed.
    virtual InterCellGains GetGainsTo(uint32_t cell,
                                      const std::vector<uint32_t>& terminals) const = 0;

    /// The interference to allow for before a user's receiver has measured it, if it can tell.
    virtual std::optional<double> GuessInterferenceW(Sounder user,
                                                     const InterferenceHints& hints) const = 0;

    /// As Problem::phaseOffsetsRad.
    virtual Eigen::MatrixXd GetPhaseOffsetsRad() const = 0;

    /// Of what a frame serves, the part whose pilots IrsFdCsiModel::GetOverhead() is to charge.
    virtual Dimensions GetChargedUsers(Dimensions served) const = 0;

    /// The same for the frame with the most pilots, given the most users each way and in all.
    virtual Dimensions GetBusiestFrame(Dimensions most,
                                       Eigen::Index terminals,
                                       bool fullDuplex) const = 0;

    /**
     * @name Memory. By default it has none, and so takes no measurements.
     * @{
     */

    /// Whether the MAC is to call Sound(), and the PHY to measure the SI for Hear().
    virtual bool TakesMeasurements() const
    {
        return false;
    }

    /// Send those of the pilots that are due. @return the symbols that they take
    virtual double Sound(SoundingRequest /* request */)
    {
        return 0;
    }

    /// Learn from a frame's SI, which was heard over so many symbols of each sub-band.
    virtual void Hear(const Problem& /* planned */,
                      const Eigen::VectorXcd& /* commanded */,
                      const HeardSi& /* truth */,
                      double /* symbols */)
    {
    }

    /// Put what it has heard of the surfaces' present setting into a problem that holds it.
    virtual void UseHeardSi(Problem& /* problem */) const
    {
    }

    /// The surfaces are being set anew.
    virtual void ForgetSetting()
    {
    }

    /// A terminal has left the cell.
    virtual void Forget(uint32_t /* terminal */)
    {
    }

    /** @} */
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_CELL_CSI_H
