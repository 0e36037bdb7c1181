// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-inbox.h"

namespace ns3::irsfd::internal
{

namespace
{

/// Frames of one turn that are averaged. The neighbours' users and beams change in each.
constexpr uint64_t AVERAGED_FRAMES = 4;
constexpr uint64_t MOST_AVERAGED_FRAMES = 32;

} // namespace

void
Inbox::Post(Batch batch)
{
    m_recent.clear();
    m_batches.push_back(std::move(batch));
}

void
Inbox::Open(uint64_t frame, bool dlTurn, uint64_t delayFrames, uint64_t turnFrames)
{
    // Prices swing unless they are averaged for longer than an answer to them takes.
    m_averaged = std::clamp(2 * delayFrames, AVERAGED_FRAMES, MOST_AVERAGED_FRAMES);
    const uint64_t oldest = delayFrames + 2 * std::max(m_averaged, turnFrames);
    while (!m_batches.empty() && m_batches.front().frame + oldest < frame)
    {
        m_batches.pop_front();
    }
    m_frame = frame;
    m_delayFrames = delayFrames;
    m_recent = FindRecent(dlTurn);
}

std::vector<const Inbox::Batch*>
Inbox::FindRecent(bool dlTurn) const
{
    std::vector<const Batch*> recent;
    for (auto batch = m_batches.rbegin(); batch != m_batches.rend() && recent.size() < m_averaged;
         ++batch)
    {
        if (batch->dlTurn == dlTurn && batch->frame + m_delayFrames <= m_frame)
        {
            recent.push_back(&*batch);
        }
    }
    return recent;
}

const std::vector<const Inbox::Batch*>&
Inbox::GetRecent() const
{
    return m_recent;
}

void
Inbox::Annotate(BothWays<FlowStatus>& flows) const
{
    // A flow that they do not name gets the benefit of the doubt, and so is measured again.
    const auto getMean = [this](std::map<uint32_t, double> Batch::* list, uint32_t terminal) {
        RunningMean mean;
        for (const Batch* batch : m_recent)
        {
            if (const auto found = (batch->*list).find(terminal); found != (batch->*list).end())
            {
                mean.Add(found->second);
            }
        }
        return mean.Get();
    };
    for (FlowStatus& flow : flows.dl)
    {
        flow.neighboursW = getMean(&Batch::heardW, flow.terminal);
    }
    for (FlowStatus& flow : flows.ul)
    {
        flow.price = getMean(&Batch::prices, flow.terminal);
    }
}

} // namespace ns3::irsfd::internal
