// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-link-adaptation.h"

#include "ns3/irs-fd-units.h"
#include "ns3/log.h"

namespace ns3::irsfd::internal
{

NS_LOG_COMPONENT_DEFINE("IrsFdLinkAdaptation");

LinkAdaptation::LinkAdaptation(FlowName name)
    : m_name(name)
{
}

void
LinkAdaptation::Guess(double inr)
{
    // Beams that go by way of a surface, and UL users, add to what the mean gains suggest.
    constexpr double ALLOWANCE = 8;
    m_guessedOffset = 1 + ALLOWANCE * inr;
}

void
LinkAdaptation::Start(double inr)
{
    // Interference changes from frame to frame. The loop would find that out by failing.
    m_startInr = std::min(inr, 1.0);
    m_olla.Raise(ToDb(1 + m_startInr));
    m_guessedOffset.reset();
    m_started = true;
}

bool
LinkAdaptation::IsGuessing() const
{
    return m_guessedOffset.has_value();
}

bool
LinkAdaptation::HasStarted() const
{
    return m_started;
}

void
LinkAdaptation::Post(Feedback feedback)
{
    // A block that was sized by a guess says nothing of later predictions.
    feedback.firstTry = feedback.firstTry && !IsGuessing();
    m_feedback.push_back(feedback);
}

void
LinkAdaptation::Update(uint64_t frame, double targetErrorRate)
{
    for (; !m_feedback.empty() && m_feedback.front().frame <= frame; m_feedback.pop_front())
    {
        const Feedback& feedback = m_feedback.front();
        interCellW.Add(feedback.interCellW);
        ++m_reports;
        if (feedback.firstTry)
        {
            m_olla.Update(feedback.decoded, feedback.errorDb, targetErrorRate);
            NS_LOG_INFO(m_name << "a first try " << (feedback.decoded ? "got through" : "failed")
                               << ", " << feedback.errorDb
                               << " dB under its prediction; the margin is now "
                               << ToDb(GetOllaOffset()) << " dB");
        }
    }
}

double
LinkAdaptation::GetOllaOffset() const
{
    // The mean of few reports is itself unsure.
    constexpr double DOUBT = 4;
    const double unsure = 1 + DOUBT * m_startInr / (1 + static_cast<double>(m_reports));
    return m_guessedOffset.value_or(unsure) * m_olla.GetOllaOffset();
}

} // namespace ns3::irsfd::internal
