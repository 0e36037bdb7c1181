// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CALIBRATION_H
#define IRS_FD_CALIBRATION_H

#include "../detail/irs-fd-sounding.h"

namespace ns3::irsfd::internal
{

/**
 * Learns the offset of each element's each state, from soundings of gt that go round the states.
 * Offsets are relative to that of state 0, which the estimates of gt and fr take in.
 */
class Calibration
{
  public:
    Calibration() = default;

    /// @param spreadsRad the standard deviation of each element's offsets, from its data sheet
    Calibration(const Eigen::ArrayXd& spreadsRad, Eigen::Index states);

    /// How many states the soundings go round; 1 if there is nothing to learn.
    uint32_t GetNStates() const;

    /// Learn from a sounding beside the present estimate of gt, and turn it into one of state 0.
    void Absorb(uint32_t state, const Eigen::MatrixXcd& estimate, Measurement& measured);

    /// As Problem::phaseOffsetsRad.
    const Eigen::MatrixXd& GetOffsetsRad() const;

    /// What its doubt adds to the variance of an entry of gt.
    double GetVariance() const;

  private:
    Eigen::ArrayXd m_priorVariances; ///< Of the difference of two offsets
    Eigen::MatrixXcd m_products;     ///< Of measurement and estimate, summed
    Eigen::ArrayXXd m_information;   ///< On each phase
    Eigen::MatrixXd m_offsetsRad;
    double m_variance{0};
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_CALIBRATION_H
