// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_HELD_STATES_H
#define IRS_FD_HELD_STATES_H

#include "irs-fd-link-sums.h"

namespace ns3::irsfd::internal
{

/// Keeps links' large-scale states until their ends have moved by a small share of their distance.
class HeldStates
{
  public:
    /// @param share that share
    explicit HeldStates(double share)
        : m_share(share)
    {
    }

    /// Note where an end now is. Do so before asking about it.
    void Locate(const Pose& end)
    {
        const size_t site = end.aperture->site->index;
        m_walks.resize(std::max(m_walks.size(), site + 1));
        Walk& walk = m_walks[site];
        walk.travelledM += walk.position ? (end.position - *walk.position).norm() : 0;
        walk.position = end.position;
    }

    /// @return the state held for a link, or else that of `compute()`, which also gives its length
    template <typename Compute>
    LinkState Get(const Pose& from, const Pose& to, const Compute& compute)
    {
        const Walk& sender = m_walks[from.aperture->site->index];
        Walk& receiver = m_walks[to.aperture->site->index];
        receiver.links.resize(m_walks.size());
        Held& held = receiver.links[from.aperture->site->index];
        const double travelledM = sender.travelledM + receiver.travelledM;
        if (travelledM > held.untilM)
        {
            const auto [state, lengthM] = compute();
            held = {state, travelledM + m_share * lengthM};
        }
        return held.state;
    }

  private:
    struct Held
    {
        LinkState state;
        double untilM{-1}; ///< Of both ends' travel together
    };

    struct Walk
    {
        std::optional<Eigen::Vector3d> position;
        double travelledM{0};
        std::vector<Held> links; ///< Those that arrive here, by the site that they leave
    };

    double m_share;
    std::vector<Walk> m_walks; ///< By site
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_HELD_STATES_H
