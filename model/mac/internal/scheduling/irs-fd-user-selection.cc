// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-user-selection.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;

/// Channels are looked up for this many flows per place, however many are waiting.
constexpr uint32_t SHORTLIST_FACTOR = 3;

/// The shortlisted flows of one direction.
struct Shortlist
{
    /// `channels` has one row per flow, in SNR units.
    void SetChannels(Eigen::MatrixXcd channels, double powerParts)
    {
        // At a high SINR a sender is worth paying for until its cost equals its weight, in nats.
        affordable.setOnes(channels.rows());
        for (Index i = 0; i < channels.rows(); ++i)
        {
            const double cost = candidates[i].flow->cost * std::log(2.0);
            if (cost > candidates[i].weight)
            {
                affordable[i] = candidates[i].weight / cost;
                channels.row(i) *= std::sqrt(affordable[i]);
            }
        }
        gram = channels * channels.adjoint();
        powerShares.resize(gram.rows());
        for (Index i = 0; i < gram.rows(); ++i)
        {
            const double neededSnr = std::exp2(candidates[i].flow->maxRate) - 1;
            powerShares[i] = std::min(1.0, powerParts * neededSnr / gram(i, i).real());
            gram(i, i) += 1;
        }
    }

    std::vector<Candidate> candidates;
    Eigen::MatrixXcd gram;       ///< I + H H^H
    Eigen::VectorXd affordable;  ///< The part of its power that each can pay other cells for
    Eigen::VectorXd powerShares; ///< The part of a full user's power that each backlog needs
};

/// Users of one shortlist served together, each with the SNR that a linear MMSE filter leaves it.
struct Group
{
    /// The group with one more user; the inverse grows by a Schur complement.
    Group With(const Shortlist& shortlist, Index newcomer) const
    {
        const auto size = static_cast<Index>(users.size());
        Eigen::VectorXcd overlap(size);
        for (Index i = 0; i < size; ++i)
        {
            overlap[i] = shortlist.gram(users[i], newcomer);
        }
        Eigen::VectorXcd direction(size + 1);
        direction.head(size) = inverse.lazyProduct(overlap);
        direction[size] = -1;
        const double rest = std::max(
            1.0,
            (shortlist.gram(newcomer, newcomer) - overlap.dot(direction.head(size))).real());

        Group larger{users, direction.lazyProduct(direction.adjoint()) / rest};
        larger.inverse.topLeftCorner(size, size) += inverse;
        larger.users.push_back(newcomer);
        return larger;
    }

    double GetSnr(Index position) const
    {
        return std::max(0.0, 1 / inverse(position, position).real() - 1);
    }

    std::vector<Index> users;
    Eigen::MatrixXcd inverse; ///< Of the users' part of the Gram matrix
};

/// Builds up a frame's users one by one, on a quick estimate of the WSR that leaves SI to the
/// solver.
class GreedySelection
{
  public:
    GreedySelection(const Shortlist& dl,
                    const Shortlist& ul,
                    const Eigen::MatrixXd& crossInr,
                    const Places& places)
        : m_dlList(dl),
          m_ulList(ul),
          m_crossInr(crossInr),
          m_places(places)
    {
        AddForced(m_dlList, m_dl);
        AddForced(m_ulList, m_ul);
        m_wsr = Estimate(m_dl, m_ul);
    }

    /// Add users of one direction for as long as that raises the estimate.
    void Grow(Direction direction)
    {
        const bool down = direction == Direction::DOWNLINK;
        const Shortlist& shortlist = down ? m_dlList : m_ulList;
        Group& group = down ? m_dl : m_ul;
        while (true)
        {
            Group best;
            for (Index i = 0; i < shortlist.gram.rows(); ++i)
            {
                if (!m_places.HasRoomFor(*shortlist.candidates[i].flow))
                {
                    continue;
                }
                Group trial = group.With(shortlist, i);
                const double wsr = down ? Estimate(trial, m_ul) : Estimate(m_dl, trial);
                if (wsr > m_wsr)
                {
                    m_wsr = wsr;
                    best = std::move(trial);
                }
            }
            if (best.users.empty())
            {
                return;
            }
            m_places.Take(*shortlist.candidates[best.users.back()].flow);
            group = std::move(best);
        }
    }

    double GetWsr() const
    {
        return m_wsr;
    }

    std::vector<Grant> GetGrants() const
    {
        std::vector<Grant> grants;
        for (const auto& [shortlist, group] :
             {std::pair(&m_dlList, &m_dl), std::pair(&m_ulList, &m_ul)})
        {
            for (const Index user : group->users)
            {
                grants.push_back(
                    {shortlist->candidates[user].index, shortlist->candidates[user].weight});
            }
        }
        return grants;
    }

  private:
    void AddForced(const Shortlist& shortlist, Group& group)
    {
        for (Index i = 0; i < shortlist.gram.rows(); ++i)
        {
            if (shortlist.candidates[i].forced && m_places.Take(*shortlist.candidates[i].flow))
            {
                group = group.With(shortlist, i);
            }
        }
    }

    /// A forced flow is in whatever happens, and the solver will find it the power that it needs.
    static double GetValue(const Candidate& candidate, double sinr)
    {
        return candidate.forced
                   ? 0
                   : candidate.weight * std::min(candidate.flow->maxRate, std::log2(1 + sinr));
    }

    double Estimate(const Group& dl, const Group& ul) const
    {
        double powerParts = 0;
        for (const Index k : dl.users)
        {
            powerParts += m_dlList.powerShares[k];
        }
        double wsr = 0;
        Index position = 0;
        for (const Index k : dl.users)
        {
            double disturbance = 1;
            for (const Index l : ul.users)
            {
                disturbance += m_crossInr(k, l) * m_ulList.powerShares[l] * m_ulList.affordable[l];
            }
            wsr += GetValue(m_dlList.candidates[k],
                            dl.GetSnr(position++) / (std::max(1.0, powerParts) * disturbance));
        }
        position = 0;
        for (const Index l : ul.users)
        {
            const Candidate& sender = m_ulList.candidates[l];
            const double powerShare = m_ulList.powerShares[l] * m_ulList.affordable[l];
            wsr += GetValue(sender, ul.GetSnr(position++)) - sender.flow->cost * powerShare;
        }
        return wsr;
    }

    const Shortlist& m_dlList;
    const Shortlist& m_ulList;
    const Eigen::MatrixXd& m_crossInr; ///< UL users at DL users, over the noise
    Places m_places;
    Group m_dl;
    Group m_ul;
    double m_wsr{0};
};

std::vector<Grant>
SelectByChannel(const std::vector<Candidate>& ranked, const FrameDemand& demand)
{
    Shortlist dl;
    Shortlist ul;
    std::vector<size_t> flows;
    for (const Candidate& candidate : ranked)
    {
        const bool down = candidate.flow->direction == Direction::DOWNLINK;
        Shortlist& shortlist = down ? dl : ul;
        if (shortlist.candidates.size() <
            size_t{SHORTLIST_FACTOR} * (down ? demand.maxDlUsers : demand.maxUlUsers))
        {
            shortlist.candidates.push_back(candidate);
            flows.push_back(candidate.index);
        }
    }
    const EffectiveChannel channel = demand.getChannel(flows);
    dl.SetChannels(channel.dl, demand.maxDlUsers);
    ul.SetChannels(channel.ul.transpose(), 1);
    const Eigen::MatrixXd crossInr = channel.q.cwiseAbs2();

    // Where the directions disturb each other, the one filled first shuts the other out.
    const auto fill = [&](Direction first) {
        GreedySelection selection(dl, ul, crossInr, Places(demand.maxDlUsers, demand.maxUlUsers));
        selection.Grow(first);
        selection.Grow(first == Direction::DOWNLINK ? Direction::UPLINK : Direction::DOWNLINK);
        return selection;
    };
    if (demand.lead)
    {
        return fill(*demand.lead).GetGrants();
    }
    const GreedySelection dlFirst = fill(Direction::DOWNLINK);
    const GreedySelection ulFirst = fill(Direction::UPLINK);
    return (dlFirst.GetWsr() >= ulFirst.GetWsr() ? dlFirst : ulFirst).GetGrants();
}

} // namespace

Places::Places(uint32_t dl, uint32_t ul)
    : m_dl(dl),
      m_ul(ul)
{
}

bool
Places::HasTerminal(const FlowState& flow) const
{
    return m_terminals.count(flow.terminal) > 0;
}

bool
Places::HasRoomFor(const FlowState& flow) const
{
    return (flow.direction == Direction::DOWNLINK ? m_dl : m_ul) > 0 && !HasTerminal(flow);
}

bool
Places::Take(const FlowState& flow)
{
    if (!HasRoomFor(flow))
    {
        return false;
    }
    --(flow.direction == Direction::DOWNLINK ? m_dl : m_ul);
    m_terminals.insert(flow.terminal);
    return true;
}

std::vector<Grant>
SelectUsers(std::vector<Candidate> candidates, const FrameDemand& demand, bool channelAware)
{
    const auto rank = [&](const Candidate& candidate) {
        const double rate =
            channelAware ? std::min(candidate.flow->meanRate, candidate.flow->maxRate) : 1;
        // A terminal with traffic both ways goes the way of the turn.
        return std::tuple(candidate.forced,
                          candidate.flow->direction == demand.lead,
                          candidate.weight * rate);
    };
    std::stable_sort(candidates.begin(),
                     candidates.end(),
                     [&](const Candidate& a, const Candidate& b) { return rank(a) > rank(b); });

    Places places(demand.maxDlUsers, demand.maxUlUsers);
    std::vector<Grant> inOrder;
    for (const Candidate& candidate : candidates)
    {
        if (places.Take(*candidate.flow))
        {
            inOrder.push_back({candidate.index, candidate.weight});
        }
    }
    const bool allFit =
        std::all_of(candidates.begin(), candidates.end(), [&](const Candidate& candidate) {
            return places.HasTerminal(*candidate.flow);
        });
    if (allFit || !channelAware)
    {
        return inOrder;
    }
    // With the surface pointing elsewhere, every candidate may look unreachable.
    std::vector<Grant> byChannel = SelectByChannel(candidates, demand);
    return byChannel.empty() ? inOrder : byChannel;
}

} // namespace ns3::irsfd::internal
