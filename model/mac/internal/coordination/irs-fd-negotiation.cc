// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-negotiation.h"

#include "ns3/irs-fd-error.h"
#include "ns3/log.h"

namespace ns3::irsfd::internal
{

NS_LOG_COMPONENT_DEFINE("IrsFdCoordinator");

Negotiation::Negotiation(const std::vector<Entry>& entries, bool delayed)
    : m_delayed(delayed),
      m_seats(entries.size())
{
    std::map<uint32_t, size_t> places;
    for (size_t n = 0; n < entries.size(); ++n)
    {
        places[entries[n].view->cell] = n;
    }
    for (size_t n = 0; n < entries.size(); ++n)
    {
        Seat& seat = m_seats[n];
        seat.entry = entries[n];
        std::vector<CoordinatingCell::Peer> peers;
        for (const uint32_t neighbour : seat.entry.view->neighbours)
        {
            if (const auto found = places.find(neighbour); found != places.end())
            {
                seat.peers.push_back(found->second);
                peers.push_back({neighbour, entries[found->second].proposal->GetTerminals()});
            }
        }
        std::vector<const BackhaulMessage*> late;
        for (const Inbox::Batch* batch : seat.entry.inbox->GetRecent())
        {
            for (size_t k = 0; delayed && k < batch->messages.size(); ++k)
            {
                late.push_back(&batch->messages[k]);
            }
        }
        // Behind a delay, a cell cannot know that its neighbours are idle.
        if (delayed ? !seat.entry.view->neighbours.empty() : !peers.empty())
        {
            seat.planner.emplace(*seat.entry.view, *seat.entry.proposal, std::move(peers), late);
        }
    }
}

size_t
Negotiation::GetNCells() const
{
    return m_seats.size();
}

void
Negotiation::RequireCell(size_t cell) const
{
    Require(cell < m_seats.size(),
            "the coordinator names cell ",
            cell,
            " of only ",
            m_seats.size());
}

JointFrame::Role
Negotiation::GetRole(size_t cell) const
{
    RequireCell(cell);
    const Seat& seat = m_seats[cell];
    const CellView& view = *seat.entry.view;
    return {view.cell,
            view.IsDlTurn(view.frame),
            !seat.planner,
            !m_delayed || !seat.entry.inbox->GetRecent().empty()};
}

Problem
Negotiation::Pose(size_t cell)
{
    RequireCell(cell);
    return Pose(m_seats[cell], STEERED_PATHS);
}

const Problem&
Negotiation::Pose(Seat& seat, size_t steerable) const
{
    if (!seat.planner)
    {
        return seat.entry.proposal->problem;
    }
    const auto isSilentYet = [&](uint32_t cell) {
        return seat.mail.count(cell) == 0 &&
               std::any_of(seat.peers.begin(), seat.peers.end(), [&](size_t peer) {
                   return m_seats[peer].entry.view->cell == cell;
               });
    };
    std::vector<std::pair<const BackhaulMessage*, double>> messages;
    const std::vector<const Inbox::Batch*>& recent = seat.entry.inbox->GetRecent();
    for (const Inbox::Batch* batch : recent)
    {
        for (const BackhaulMessage& message : batch->messages)
        {
            if (m_delayed || isSilentYet(message.from))
            {
                messages.emplace_back(&message, 1 / static_cast<double>(recent.size()));
            }
        }
    }
    for (auto letter = seat.mail.begin(); !m_delayed && letter != seat.mail.end(); ++letter)
    {
        messages.emplace_back(&letter->second, 1);
    }
    seat.posed = true;
    return seat.planner->Pose(messages, steerable);
}

Solver&
Negotiation::GetSolver(size_t cell)
{
    RequireCell(cell);
    return *m_seats[cell].entry.solver;
}

void
Negotiation::Publish(size_t cell, Solution solution)
{
    RequireCell(cell);
    Seat& seat = m_seats[cell];
    Problem limits = seat.entry.proposal->problem;
    // Some IRS modes leave the unit circle on purpose.
    const IrsMode mode = seat.entry.view->optimizer->GetIrsMode();
    if (!limits.fixedReflection && (mode == IrsMode::NONE || mode == IrsMode::SI_ONLY_RELAXED))
    {
        limits.fixedReflection = solution.allocation.reflection;
    }
    solution.allocation.Confine(limits);
    solution.allocation.Validate(limits);
    Require(solution.worths.size() == 0 ||
                solution.worths.size() ==
                    static_cast<Eigen::Index>(limits.dlUsers.size() + limits.ulUsers.size()),
            "a solution's worths need one entry for each user, or none");
    if (seat.plan)
    {
        solution.summary.iterations += seat.plan->summary.iterations;
        solution.summary.evaluations += seat.plan->summary.evaluations;
    }
    if (seat.planner)
    {
        if (!seat.posed)
        {
            Pose(seat, STEERED_PATHS);
        }
        std::vector<BackhaulMessage> messages = seat.planner->Announce(solution);
        // Behind a delay, only a frame's last word is worth sending.
        seat.bits = m_delayed ? 0 : seat.bits;
        for (size_t n = 0; n < messages.size(); ++n)
        {
            seat.bits += messages[n].CountBits();
            m_seats[seat.peers[n]].mail[seat.entry.view->cell] = std::move(messages[n]);
        }
    }
    NS_LOG_INFO("cell " << seat.entry.view->cell << " plans " << solution.allocation.GetBsPowerW()
                        << " W down and " << solution.allocation.ulPowersW.sum() << " W up");
    seat.plan = std::move(solution);
}

Inbox::Batch
Negotiation::Summarize(Seat& seat, const std::vector<Surroundings>& surroundings)
{
    const CellView& view = *seat.entry.view;
    const Problem& problem = seat.entry.proposal->problem;
    Inbox::Batch batch{view.frame, view.IsDlTurn(view.frame), {}, {}, {}};
    for (auto& [sender, message] : seat.mail)
    {
        batch.messages.push_back(std::move(message));
    }
    const auto bands = static_cast<double>(surroundings.size());
    for (const Surroundings& band : surroundings)
    {
        for (Eigen::Index k = 0; k < band.atDlUsersW.size(); ++k)
        {
            batch.heardW[problem.dlUsers[k].id] += band.atDlUsersW[k] / bands;
        }
        for (Eigen::Index l = 0; l < band.ulPrices.size(); ++l)
        {
            batch.prices[problem.ulUsers[l].id] += band.ulPrices[l] / bands;
        }
    }
    return batch;
}

std::vector<Negotiation::Outcome>
Negotiation::Conclude()
{
    for (size_t cell = 0; cell < m_seats.size(); ++cell)
    {
        if (!m_seats[cell].plan)
        {
            Publish(cell, GetSolver(cell).Track(Pose(cell)));
        }
    }
    std::vector<Outcome> outcomes;
    for (Seat& seat : m_seats)
    {
        std::vector<Surroundings> surroundings = Pose(seat, 0).surroundings;
        seat.entry.inbox->Post(Summarize(seat, surroundings));
        outcomes.push_back(
            {std::move(seat.plan).value_or(Solution()), std::move(surroundings), seat.bits});
    }
    return outcomes;
}

} // namespace ns3::irsfd::internal
