// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_LINK_ADAPTATION_H
#define IRS_FD_LINK_ADAPTATION_H

#include "../../../phy/detail/irs-fd-olla.h"
#include "irs-fd-flow-name.h"

#include <deque>
#include <optional>

namespace ns3::irsfd::internal
{

/// What a sender learns of one try.
struct Feedback
{
    uint64_t frame; ///< When it learns it
    bool firstTry;
    bool decoded;
    double errorDb;    ///< The predicted SINR less the measured one
    double interCellW; ///< The interference from other cells at the receiver
};

/// What one flow has learned about its link. It belongs to one cell, and ends with a handover.
class LinkAdaptation
{
  public:
    explicit LinkAdaptation(FlowName name);

    /// Before other cells have been measured, allow for this much of them, over the noise.
    void Guess(double inr);

    /// Take their first measurement, which gives the OLLA offset to start from.
    void Start(double inr);

    bool IsGuessing() const;
    bool HasStarted() const;

    /// Send feedback on its way.
    void Post(Feedback feedback);

    /// Take in the feedback that has come by this frame.
    void Update(uint64_t frame, double targetErrorRate);

    /// What to divide a predicted SINR by.
    double GetOllaOffset() const;

    RunningMean interCellW; ///< The interference from other cells that the receiver has reported
    RunningMean bulkRate;   ///< The rate planned in frames that could not empty the queue

  private:
    FlowName m_name;
    std::deque<Feedback> m_feedback;
    Olla m_olla;
    std::optional<double> m_guessedOffset;
    double m_startInr{0}; ///< Up to 1
    uint64_t m_reports{0};
    bool m_started{false};
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_LINK_ADAPTATION_H
