// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-neighbours.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

constexpr double LEAST_NEIGHBOUR_INR = 0.1;

/// One BS's full power over the noise, at the other BS or the terminal that hears it best.
double
GetWorstInr(const CellSettings& sender, const CellOutline& victim)
{
    IrsFdChannel& channel = *sender.channel;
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
