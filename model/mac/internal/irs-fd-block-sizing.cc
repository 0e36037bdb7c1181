// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-block-sizing.h"

#include "../../optimizer/internal/irs-fd-receivers.h"
#include "irs-fd-prediction.h"

#include "ns3/log.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

NS_LOG_COMPONENT_DEFINE("IrsFdBlockSizing");

namespace
{

using Eigen::Index;

BlockPlan
SizeBlock(const FlowStatus& flow,
          const Eigen::VectorXd& sinrs,
          double rate,
          const IrsFdLink& link,
          double symbols)
{
    const double gap = link.GetSnrGap();
    const auto usableSinr = [&](double margin) {
        return GetEffectiveSinr(GetRate(sinrs / margin, gap, link.GetMaxBitsPerSymbol()), gap);
    };
    // The margin never forbids the smallest block: with nothing sent it could not shrink again.
    const double smallest =
        std::min(usableSinr(1), link.GetRequiredSinr(MIN_BLOCK_BITS + 1, symbols));
    const double capacityBits =
        link.GetCapacityBits(std::max(usableSinr(flow.margin), smallest), symbols);
    BlockPlan block;
    block.rate = rate;
    block.predictedSinr = GetEffectiveSinr(GetRate(sinrs, gap), gap);
    block.capacityBits = flow.backlog.CanUse(capacityBits) ? capacityBits : 0;
    block.unreached = rate > 0 && capacityBits < MIN_BLOCK_BITS;
    return block;
}

/// Returns whether it took away power that a user could not use.
bool
SizeOnce(const Proposal& proposal, const IrsFdLink& link, Plan& plan)
{
    Allocation& allocation = plan.solution.allocation;
    const Rates rates = Predict(proposal.problem, allocation);
    bool silenced = false;
    const auto size =
        [&](const GrantedFlow& user, const Eigen::VectorXd& sinrs, double rate, BlockPlan& block) {
            const bool wasUnreached = block.unreached;
            block = SizeBlock(user.status, sinrs, rate, link, proposal.symbols);
            block.unreached = block.unreached || wasUnreached;
            silenced = silenced || (block.capacityBits == 0 && rate > 0);
            return block.capacityBits > 0 ? 1.0 : 0.0;
        };
    for (Index k = 0; k < rates.dl.size(); ++k)
    {
        BlockPlan& block = plan.blocks.dl[k];
        const double kept = size(proposal.users.dl[k], rates.dlSinrs.row(k), rates.dl[k], block);
        for (Eigen::MatrixXcd& precoder : allocation.precoders)
        {
            precoder.col(k) *= kept;
            block.powerW +=
                precoder.col(k).squaredNorm() / static_cast<double>(allocation.precoders.size());
        }
    }
    for (Index l = 0; l < rates.ul.size(); ++l)
    {
        BlockPlan& block = plan.blocks.ul[l];
        allocation.ulPowersW[l] *=
            size(proposal.users.ul[l], rates.ulSinrs.row(l), rates.ul[l], block);
        block.powerW = allocation.ulPowersW[l];
    }
    return silenced;
}

void
LogBlock([[maybe_unused]] FlowName name, const BlockPlan& block)
{
    if (block.capacityBits > 0)
    {
        NS_LOG_INFO(name << "gets " << block.powerW << " W, for a predicted SINR of "
                         << ToDb(block.predictedSinr) << " dB and up to " << block.capacityBits
                         << " bits");
    }
    else
    {
        NS_LOG_INFO(name << "sends nothing: "
                         << (block.unreached
                                 ? "its SINR is too low for the smallest block"
                                 : "the optimizer gave it no power, or too little for its retry"));
    }
}

} // namespace

Plan
SizeBlocks(const Proposal& proposal, Solution solution, const IrsFdLink& link)
{
    Plan plan{std::move(solution), {}};
    plan.blocks.dl.resize(proposal.users.dl.size());
    plan.blocks.ul.resize(proposal.users.ul.size());
    if (SizeOnce(proposal, link, plan))
    {
        // Those left hear less interference than was planned for.
        SizeOnce(proposal, link, plan);
    }
    for (const Direction direction : DIRECTIONS)
    {
        for (size_t n = 0; n < plan.blocks[direction].size(); ++n)
        {
            LogBlock(proposal.users[direction][n].status.name, plan.blocks[direction][n]);
        }
    }
    return plan;
}

} // namespace ns3::irsfd::internal
