// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-neighbours.h"

#include "../../../csi/detail/irs-fd-far-links.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

constexpr double LEAST_NEIGHBOUR_INR = 0.1;

constexpr size_t OVERHEARD_AT_ONCE = 64; ///< A cell may have more terminals than a problem can hold

/// GetWorstInr() for a cell that learns, which goes by the pilots that it overhears.
double
MeasureWorstInr(const CellSettings& sender, const CellOutline& victim)
{
    const auto overhear = [&sender](const FarEnds& ends) {
        BandMatrices bands = sender.csi->Overhear(*sender.channel, sender.cell, ends).bands;
        return std::move(bands[bands.size() / 2]);
    };
    double worst = overhear({{}, {}, {victim.settings->cell}, {}}).hd.cwiseAbs2().mean() /
                   victim.settings->phy->GetNoiseW();
    for (size_t first = 0; first < victim.terminals.size(); first += OVERHEARD_AT_ONCE)
    {
        FarEnds ends;
        for (size_t n = first; n < std::min(first + OVERHEARD_AT_ONCE, victim.terminals.size());
             ++n)
        {
            ends.dl.push_back(victim.terminals[n].first);
        }
        const ChannelMatrices links = overhear(ends);
        const Eigen::VectorXd toElements = links.gt.cwiseAbs2().rowwise().mean();
        for (Eigen::Index k = 0; k < links.hd.rows(); ++k)
        {
            const double gain =
                links.hd.row(k).cwiseAbs2().mean() + links.hr.row(k).cwiseAbs2().dot(toElements);
            worst = std::max(worst, gain / victim.terminals[first + k].second);
        }
    }
    return sender.phy->GetMaxPowerW() * worst;
}

/// One BS's full power over the noise, at the other BS or the terminal that hears it best.
double
GetWorstInr(const CellSettings& sender, const CellOutline& victim)
{
    IrsFdChannel& channel = *sender.channel;
    if (sender.csi->GetLearner(channel, sender.cell))
    {
        return MeasureWorstInr(sender, victim);
    }
    const Eigen::MatrixXcd link =
        channel.GetInterCellLinks(sender.cell, victim.settings->cell).front().direct;
    double worst = link.cwiseAbs2().mean() / victim.settings->phy->GetNoiseW();
    for (const auto& [terminal, noiseW] : victim.terminals)
    {
        worst = std::max(worst, sender.GetStrayGain(sender.cell, terminal) / noiseW);
    }
    return sender.phy->GetMaxPowerW() * worst;
}

} // namespace

std::map<uint32_t, std::vector<uint32_t>>
FindNeighbours(const std::vector<CellOutline>& cells, uint32_t most)
{
    std::vector<std::tuple<double, uint32_t, uint32_t>> pairs;
    for (auto a = cells.begin(); a != cells.end(); ++a)
    {
        for (auto b = cells.begin(); b != a; ++b)
        {
            const double inr =
                std::max(GetWorstInr(*a->settings, *b), GetWorstInr(*b->settings, *a));
            if (inr >= LEAST_NEIGHBOUR_INR)
            {
                pairs.emplace_back(-inr, a->settings->cell, b->settings->cell);
            }
        }
    }
    std::sort(pairs.begin(), pairs.end());
    std::map<uint32_t, std::vector<uint32_t>> neighbours;
    for (const auto& [order, a, b] : pairs)
    {
        if (neighbours[a].size() < most && neighbours[b].size() < most)
        {
            neighbours[a].push_back(b);
            neighbours[b].push_back(a);
        }
    }
    for (auto& [cell, own] : neighbours)
    {
        std::sort(own.begin(), own.end());
    }
    return neighbours;
}

} // namespace ns3::irsfd::internal
