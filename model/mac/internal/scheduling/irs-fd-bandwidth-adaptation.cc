// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-bandwidth-adaptation.h"

#include "ns3/log.h"

#include <numeric>

namespace ns3::irsfd::internal
{

NS_LOG_COMPONENT_DEFINE("IrsFdNarrowing");

void
AdaptUlBandwidth(const CellView& view, Proposal& proposal)
{
    using Eigen::Index;
    // Over the smallest block's SINR, for the interference that the other users will add.
    constexpr double HEADROOM = 1.25;

    Problem& problem = proposal.problem;
    const Eigen::VectorXd widths = problem.GetWidths(User(), false);
    const Index bands = widths.size();
    const auto users = static_cast<Index>(problem.ulUsers.size());
    Eigen::MatrixXd snrs(users, bands);
    for (Index band = 0; users > 0 && band < bands; ++band)
    {
        const ChannelMatrices& links = problem.bands[band];
        snrs.col(band) = Combine(links, problem.GetResponse(view.commanded, band))
                             .ul.colwise()
                             .squaredNorm()
                             .transpose() /
                         problem.bsNoiseW;
    }

    Eigen::VectorXd crowding = Eigen::VectorXd::Ones(bands);
    for (Index l = 0; l < users; ++l)
    {
        UlUser& user = problem.ulUsers[l];
        const FlowStatus& flow = proposal.users.ul[l].status;
        const Eigen::VectorXd sinrs =
            snrs.row(l).transpose() *
            (user.maxPowerW / (HEADROOM * std::max(flow.ollaOffset, 1.0)));
        const auto isEnough = [&](const Eigen::VectorXd& chosen) {
            const ResourceAllocation resources{std::max(proposal.symbols.ul * chosen.mean(), 1.0),
                                               chosen};
            const double sinr =
                GetEffectiveSinr(resources.GetRate(sinrs / chosen.mean(), problem.snrGap),
                                 problem.snrGap);
            return view.link->GetCapacityBits(sinr, resources.symbols) >= MIN_BLOCK_BITS;
        };
        if (!user.subBands.empty() || isEnough(widths))
        {
            continue;
        }
        // Give up the worst first, and rather those that another weak user has.
        std::vector<Index> order(bands);
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) {
            return sinrs[a] / crowding[a] < sinrs[b] / crowding[b];
        });
        Eigen::VectorXd chosen = widths;
        for (auto band = order.begin(); (chosen.array() > 0).count() > 1 && !isEnough(chosen);
             ++band)
        {
            chosen[*band] = 0;
        }
        for (Index band = 0; band < bands; ++band)
        {
            user.subBands.push_back(chosen[band] > 0);
        }
        crowding += chosen;
        view.SetCeilings(problem, flow, proposal.symbols, user);
        NS_LOG_INFO(flow.name << "is narrowed to " << chosen.mean() << " of the band");
    }
}

} // namespace ns3::irsfd::internal
