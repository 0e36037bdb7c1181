// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_NEGOTIATION_H
#define IRS_FD_NEGOTIATION_H

#include "irs-fd-coordinating-cell.h"

#include "ns3/irs-fd-coordinator.h"

namespace ns3::irsfd::internal
{

/// The JointFrame that a coordinator is given. It carries the messages between the cells.
class Negotiation : public JointFrame
{
  public:
    /// What a cell brings to it.
    struct Entry
    {
        const CellView* view;
        const Proposal* proposal;
        Solver* solver;
        Inbox* inbox;
    };

    /// What a cell takes from it.
    struct Outcome
    {
        Solution solution;
        std::vector<Surroundings> surroundings; ///< Under its neighbours' last plans
        uint64_t backhaulBits{0};               ///< Sent to its neighbours
    };

    /// `delayed` says whether messages miss the frame that they are about.
    Negotiation(const std::vector<Entry>& entries, bool delayed);

    size_t GetNCells() const override;
    Role GetRole(size_t cell) const override;
    Problem Pose(size_t cell) override;
    Solver& GetSolver(size_t cell) override;
    void Publish(size_t cell, Solution solution) override;

    /// Solve for those with no plan, and fill the inboxes.
    std::vector<Outcome> Conclude();

  private:
    struct Seat
    {
        Entry entry;
        std::vector<size_t> peers;                ///< Its neighbours among the seats
        std::optional<CoordinatingCell> planner;  ///< None if it is alone
        std::map<uint32_t, BackhaulMessage> mail; ///< This frame's latest to it, by sender
        std::optional<Solution> plan;
        uint64_t bits{0};
        bool posed{false};
    };

    void RequireCell(size_t cell) const;
    const Problem& Pose(Seat& seat, size_t steerable) const;
    static Inbox::Batch Summarize(Seat& seat, const std::vector<Surroundings>& surroundings);

    bool m_delayed;
    std::vector<Seat> m_seats;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_NEGOTIATION_H
