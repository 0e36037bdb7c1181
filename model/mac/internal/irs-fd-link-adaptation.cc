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
LinkAdaptation::Post(const Feedback& feedback)
{
    m_feedback.push_back(feedback);
}

void
LinkAdaptation::Update(uint64_t frame, double targetErrorRate)
{
    for (; !m_feedback.empty() && m_feedback.front().frame <= frame; m_feedback.pop_front())
    {
        const Feedback& feedback = m_feedback.front();
        outsideW.Add(feedback.outsideW);
        if (feedback.firstTry)
        {
            m_outerLoop.Update(feedback.decoded, feedback.errorDb, targetErrorRate);
            NS_LOG_INFO(m_name << "a first try " << (feedback.decoded ? "got through" : "failed")
                               << ", " << feedback.errorDb
                               << " dB under its prediction; the margin is now "
                               << ToDb(GetMargin()) << " dB");
        }
    }
}

double
LinkAdaptation::GetMargin() const
{
    return m_outerLoop.GetMargin();
}

} // namespace ns3::irsfd::internal
