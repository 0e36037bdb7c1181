// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-frame-clock.h"

#include "irs-fd-cell.h"
#include "irs-fd-proposal.h"

#include "ns3/irs-fd-error.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

NS_OBJECT_ENSURE_REGISTERED(FrameClock);

namespace
{

/// What the stages have made so far of one cell's frame.
struct ActiveFrame
{
    Cell* cell;
    CellView view;
    Proposal proposal;
    Plan plan;
    FrameReport report;
};

} // namespace

TypeId
FrameClock::GetTypeId()
{
    static TypeId tid = TypeId("ns3::irsfd::internal::FrameClock")
                            .SetParent<Object>()
                            .SetGroupName("IrsFd")
                            .HideFromDocumentation();
    return tid;
}

Ptr<FrameClock>
FrameClock::Get(Ptr<IrsFdChannel> channel)
{
    Ptr<FrameClock> clock = channel->GetObject<FrameClock>();
    if (!clock)
    {
        clock = CreateObject<FrameClock>();
        channel->AggregateObject(clock);
    }
    return clock;
}

void
FrameClock::Add(Cell* cell)
{
    m_cells.push_back(cell);
}

void
FrameClock::Remove(Cell* cell)
{
    m_cells.erase(std::find(m_cells.begin(), m_cells.end(), cell));
}

void
FrameClock::Wake()
{
    if (m_awake)
    {
        return;
    }
    // Turns, retries and reconfiguration all go by the frame's number, which is time over duration.
    const Time duration = GetObject<IrsFdChannel>()->GetFrameDuration();
    Require(duration.IsStrictlyPositive(), "IrsFdChannel::FrameDuration must be positive");
    Require(m_nextFrame == 0 || duration == m_frameDuration,
            "IrsFdChannel::FrameDuration cannot change once packets have been sent");
    m_frameDuration = duration;
    m_awake = true;
    const uint64_t frameTicks = duration.GetTimeStep();
    const uint64_t nowTicks = Simulator::Now().GetTimeStep();
    m_nextFrame = std::max(m_nextFrame, (nowTicks + frameTicks - 1) / frameTicks);
    Simulator::ScheduleWithContext(Simulator::NO_CONTEXT,
                                   TimeStep(m_nextFrame * frameTicks - nowTicks),
                                   &FrameClock::RunFrame,
                                   Ptr<FrameClock>(this));
}

void
FrameClock::RunFrame()
{
    const uint64_t frame = m_nextFrame++;
    // Each stage goes through all cells before the next begins.
    std::vector<ActiveFrame> active;
    for (Cell* cell : m_cells)
    {
        CellView view = cell->Begin(frame);
        const BothWays<FlowStatus> backlogged = cell->GetBacklogged(view);
        cell->Probe(view, backlogged);
        if (std::optional<Proposal> proposal = Propose(view, backlogged))
        {
            active.push_back({cell, std::move(view), std::move(*proposal), {}, {}});
        }
    }
    for (ActiveFrame& own : active)
    {
        own.plan = own.cell->Solve(own.view, own.proposal);
    }
    std::vector<Transmission> onAir;
    onAir.reserve(active.size());
    for (const ActiveFrame& own : active)
    {
        onAir.push_back(own.cell->Commit(own.view, own.proposal, own.plan));
    }
    const std::vector<Reception> receptions = Receive(*GetObject<IrsFdChannel>(), onAir);
    for (size_t n = 0; n < active.size(); ++n)
    {
        ActiveFrame& own = active[n];
        own.report = own.cell->FeedBack(own.view, own.proposal, std::move(own.plan), receptions[n]);
    }
    for (Cell* cell : m_cells)
    {
        cell->End();
    }
    for (ActiveFrame& own : active)
    {
        own.cell->Report(std::move(own.report));
    }

    // Deliveries are already scheduled for the frame's end, so the replies they cause make the next
    // frame.
    m_awake = false;
    if (std::any_of(m_cells.begin(), m_cells.end(), [](Cell* cell) { return cell->HasWork(); }))
    {
        Wake();
    }
}

} // namespace ns3::irsfd::internal
