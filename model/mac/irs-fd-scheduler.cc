// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-scheduler.h"

#include "internal/scheduling/irs-fd-back-offs.h"
#include "internal/scheduling/irs-fd-user-selection.h"

#include "ns3/irs-fd-error.h"
#include "ns3/log.h"

#include <algorithm>

namespace ns3::irsfd
{

NS_LOG_COMPONENT_DEFINE("IrsFdScheduler");
NS_OBJECT_ENSURE_REGISTERED(IrsFdScheduler);

namespace
{

/// A backlog is small if it would fill less than this share of a frame.
constexpr double SMALL_BACKLOG_SHARE = 1.0 / 3;

/// So is one packet of speech, however poor the guess at its flow's rate.
constexpr uint64_t SMALL_BACKLOG_BYTES = 256;

/// Until it is overdue, a small backlog weighs at most this many times the heaviest large one.
/// Else proportional fairness would give a TCP flow's ACKs as many frames as its data.
constexpr double MAX_SMALL_WEIGHT = 4;

bool
IsSmall(const FlowState& flow)
{
    return flow.backlogBytes <= SMALL_BACKLOG_BYTES ||
           flow.maxRate < SMALL_BACKLOG_SHARE * flow.meanRate;
}

/// The weight of the heaviest large backlog, or of the heaviest of all if none is large.
double
GetTopWeight(const std::vector<internal::Candidate>& candidates)
{
    const auto lighter = [](const internal::Candidate& a, const internal::Candidate& b) {
        return std::pair(!IsSmall(*a.flow), a.weight) < std::pair(!IsSmall(*b.flow), b.weight);
    };
    return std::max_element(candidates.begin(), candidates.end(), lighter)->weight;
}

/// The terminals with a large backlog in either direction.
std::set<uint32_t>
FindBusyTerminals(const std::vector<internal::Candidate>& candidates)
{
    std::set<uint32_t> terminals;
    for (const internal::Candidate& candidate : candidates)
    {
        if (!IsSmall(*candidate.flow))
        {
            terminals.insert(candidate.flow->terminal);
        }
    }
    return terminals;
}

} // namespace

FlowState::Key
FlowState::GetKey() const
{
    return {terminal, direction};
}

TypeId
IrsFdScheduler::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::irsfd::IrsFdScheduler")
            .SetParent<Object>()
            .SetGroupName("IrsFd")
            .AddAttribute(
                "SmallBacklogDelay",
                "A backlog under 256 bytes or a third of a frame, such as TCP ACKs, goes ahead of "
                "all others once it has waited this long. A shorter wait takes more frames from "
                "bulk flows.",
                TimeValue(MilliSeconds(8)),
                MakeTimeAccessor(&IrsFdScheduler::m_smallBacklogDelay),
                MakeTimeChecker(Time(0)));
    return tid;
}

IrsFdScheduler::IrsFdScheduler()
    : m_backOffs(std::make_unique<internal::BackOffs>())
{
}

IrsFdScheduler::~IrsFdScheduler() = default;

std::vector<Grant>
IrsFdScheduler::Schedule(const FrameDemand& demand)
{
    std::vector<internal::Candidate> candidates;
    for (size_t index = 0; index < demand.flows.size(); ++index)
    {
        const FlowState& flow = demand.flows[index];
        const double weight = GetWeight(flow);
        Require(weight >= 0 && std::isfinite(weight),
                "the scheduler gives a weight of ",
                weight,
                "; it must be finite and not negative");
        NS_LOG_INFO(internal::GetName(flow)
                    << "weighs " << weight << ", with " << flow.backlogBytes
                    << " bytes waiting and a guessed rate of " << flow.meanRate << " bit/s/Hz");
        if (weight > 0)
        {
            candidates.push_back({index, &flow, weight, false});
        }
    }
    if (candidates.empty())
    {
        return {};
    }

    const double topWeight = GetTopWeight(candidates);
    std::vector<internal::Candidate*> small;
    for (internal::Candidate& candidate : candidates)
    {
        if (IsSmall(*candidate.flow))
        {
            candidate.weight = std::min(candidate.weight, MAX_SMALL_WEIGHT * topWeight);
            small.push_back(&candidate);
        }
    }
    std::stable_sort(small.begin(), small.end(), [](const auto* a, const auto* b) {
        return a->flow->delay > b->flow->delay;
    });

    // Replies, such as ACKs, turn a busy terminal round and upset the others. Once one has to go,
    // all go, so that the frames between are left to the data.
    const std::set<uint32_t> busy = FindBusyTerminals(candidates);
    bool replyFrame = false;
    // The longest waits go first, and a quarter of the places are kept for the rest.
    internal::Places places(demand.maxDlUsers - demand.maxDlUsers / 4,
                            demand.maxUlUsers - demand.maxUlUsers / 4);
    for (internal::Candidate* candidate : small)
    {
        const FlowState& flow = *candidate->flow;
        const bool reply = busy.count(flow.terminal) > 0;
        const bool joins = reply && replyFrame && flow.delay < m_smallBacklogDelay;
        if ((m_backOffs->CheckOverdue(flow, m_smallBacklogDelay) || joins) && places.Take(flow))
        {
            replyFrame = replyFrame || reply;
            candidate->forced = true;
            candidate->weight = topWeight * m_backOffs->Push(flow, m_smallBacklogDelay);
            NS_LOG_INFO(internal::GetName(flow) << "its small backlog goes first");
        }
    }
    return internal::SelectUsers(std::move(candidates), demand, IsChannelAware());
}

void
IrsFdScheduler::NotifyServed(const FlowState& /* flow */, double /* rate */, Time /* duration */)
{
}

void
IrsFdScheduler::NotifyAttached(uint32_t /* terminal */)
{
}

void
IrsFdScheduler::NotifyDetached(uint32_t /* terminal */)
{
}

bool
IrsFdScheduler::IsChannelAware() const
{
    return true;
}

internal::BackOffs&
IrsFdScheduler::GetBackOffs()
{
    return *m_backOffs;
}

} // namespace ns3::irsfd
