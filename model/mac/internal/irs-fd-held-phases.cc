// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-held-phases.h"

#include "irs-fd-proposal.h"

#include "ns3/irs-fd-rates.h"
#include "ns3/log.h"

namespace ns3::irsfd::internal
{

NS_LOG_COMPONENT_DEFINE("IrsFdHeldPhases");

namespace
{

/// The slots of one kind that are left in a period.
struct SlotGroup
{
    double time{0};    ///< In whole slots
    uint64_t frame{0}; ///< The longest of them
    double longest{0};
};

struct PeriodSlots
{
    SlotGroup dl;
    SlotGroup ul;
    SlotGroup split;

    int CountKinds() const
    {
        return (dl.time > 0 ? 1 : 0) + (ul.time > 0 ? 1 : 0) + (split.time > 0 ? 1 : 0);
    }
};

PeriodSlots
CountSlots(const CellView& view)
{
    const Ptr<IrsFdCarrier> carrier = view.channel->GetCarrier();
    const uint64_t pattern = carrier->GetNSlots();
    const uint64_t left = view.reconfigurationFrames - view.frame % view.reconfigurationFrames;
    PeriodSlots slots;
    for (uint64_t n = 0; n < std::min(left, pattern); ++n)
    {
        const IrsFdCarrier::Slot slot =
            carrier->GetSlot(view.frame + n).value_or(IrsFdCarrier::Slot());
        SlotGroup& group = slot.split ? slots.split : (slot.dlTime > 0 ? slots.dl : slots.ul);
        const double time = std::max(slot.dlTime, slot.ulTime);
        const uint64_t repeats = (left - n + pattern - 1) / pattern;
        group.time += time * static_cast<double>(repeats);
        group.frame = time > group.longest ? view.frame + n : group.frame;
        group.longest = std::max(group.longest, time);
    }
    return slots;
}

bool
AimsAtUsers(const CellView& view)
{
    const IrsMode mode = view.optimizer->GetIrsMode();
    return view.commanded.size() > 0 &&
           (mode == IrsMode::OPTIMIZED || mode == IrsMode::DL_ONLY || mode == IrsMode::UL_ONLY);
}

/// Add a slot's users of one direction to the period's, with their weights times a factor.
void
AddUsers(const Proposal& slot, Direction direction, double factor, BothWays<GrantedFlow>& users)
{
    for (GrantedFlow user : slot.users[direction])
    {
        user.weight *= slot.weightUnit * factor;
        users[direction].push_back(std::move(user));
    }
}

/**
 * Make a problem's two directions deaf to each other, as they are in different slots.
 *
 * The SI by way of the surface is Gr diag(v) Gt, and the UL's path is Gr diag(v) Fr. So shrinking
 * Gr and growing Fr alike removes the one and keeps the other, in a form that every solver takes.
 */
void
SeparateInTime(Problem& problem)
{
    constexpr double SHRINK = 0x1p-24; // 144 dB, and exact in floating point
    for (ChannelMatrices& band : problem.bands)
    {
        band.gsi.setZero();
        band.q.setZero();
        band.gr *= SHRINK;
        band.fr /= SHRINK;
    }
    problem.siChannelError = 0;
}

void
ScaleHeaviestToOne(BothWays<GrantedFlow>& users)
{
    double top = 0;
    for (const Direction direction : DIRECTIONS)
    {
        for (const GrantedFlow& user : users[direction])
        {
            top = std::max(top, user.weight);
        }
    }
    for (const Direction direction : DIRECTIONS)
    {
        for (GrantedFlow& user : users[direction])
        {
            user.weight /= top;
        }
    }
}

} // namespace

std::optional<Eigen::VectorXcd>
HeldPhases::Choose(const CellView& view,
                   const std::function<CellView(uint64_t)>& getView,
                   const BothWays<FlowStatus>& backlogged)
{
    m_flows.clear();
    if (!view.slot || backlogged.IsEmpty() || !AimsAtUsers(view))
    {
        return std::nullopt;
    }
    const PeriodSlots slots = CountSlots(view);
    if (slots.CountKinds() < 2)
    {
        return std::nullopt;
    }

    const bool split = slots.split.time > 0;
    const CellView posed = getView(split ? slots.split.frame : slots.dl.frame);
    BothWays<GrantedFlow> users;
    if (split)
    {
        // A split slot has both directions. Each weighs as much more as the other slots give it.
        const Proposal both = PickUsers(posed, FindEligible(posed, backlogged));
        for (const Direction direction : DIRECTIONS)
        {
            const double whole = (direction == Direction::DOWNLINK ? slots.dl : slots.ul).time;
            AddUsers(both,
                     direction,
                     slots.split.time + whole / posed.GetBandShare(direction),
                     users);
        }
    }
    else
    {
        const CellView uplink = getView(slots.ul.frame);
        const BothWays<GrantedFlow> eligible{FindEligible(posed, backlogged),
                                             FindEligible(uplink, backlogged)};
        if (eligible.dl.empty() || eligible.ul.empty())
        {
            return std::nullopt;
        }
        AddUsers(PickUsers(posed, eligible.dl), Direction::DOWNLINK, slots.dl.time, users);
        AddUsers(PickUsers(uplink, eligible.ul), Direction::UPLINK, slots.ul.time, users);
    }
    if (users.IsEmpty())
    {
        return std::nullopt;
    }
    ScaleHeaviestToOne(users);
    Problem problem = posed.Pose(users, posed.GetSymbols(0, 0));
    if (!split)
    {
        SeparateInTime(problem);
    }

    m_solver = m_solver ? std::move(m_solver) : view.optimizer->MakeSolver();
    Allocation allocation = m_solver->Track(problem).allocation;
    const Rates rates = Evaluate(problem, allocation);
    for (const Direction direction : DIRECTIONS)
    {
        const Eigen::VectorXd& own = direction == Direction::DOWNLINK ? rates.dl : rates.ul;
        for (Eigen::Index n = 0; n < own.size(); ++n)
        {
            const GrantedFlow& user = users[direction][n];
            NS_LOG_INFO(user.status.name << "is aimed at from frame " << view.frame << ", for "
                                         << own[n] << " bit/s/Hz");
            m_flows.insert(user.state.GetKey());
            view.scheduler->NotifyServed(user.state, own[n], Time());
        }
    }
    return std::move(allocation.reflection);
}

bool
HeldPhases::WereChosenFor(FlowState::Key flow) const
{
    return m_flows.count(flow) > 0;
}

} // namespace ns3::irsfd::internal
