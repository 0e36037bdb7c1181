// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-inter-cell-interference.h"

#include "../../common/detail/irs-fd-algebra.h"
#include "irs-fd-distant-cells.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;

std::vector<uint32_t>
SelectTerminals(const std::vector<uint32_t>& terminals, const std::vector<Index>& places)
{
    std::vector<uint32_t> selected;
    selected.reserve(places.size());
    for (const Index place : places)
    {
        selected.push_back(terminals[place]);
    }
    return selected;
}

Eigen::MatrixXd
SelectPowersW(const CellOnAir& cell, const std::vector<Index>& senders)
{
    Eigen::MatrixXd powersW(simd::Count(senders), cell.ulPowersW.cols());
    for (Index l = 0; l < powersW.rows(); ++l)
    {
        powersW.row(l) = cell.ulPowersW.row(senders[l]);
    }
    return powersW;
}

void
AddStreams(const Eigen::MatrixXcd& streams, Eigen::MatrixXcd& covariance)
{
    if (covariance.size() == 0)
    {
        covariance.setZero(streams.rows(), streams.rows());
    }
    simd::Multiply(simd::GetBestKernels(), streams, streams, simd::ADD_BY_ADJOINT, covariance);
}

void
AddAtUsers(const CrossLinks& links,
           const CellOnAir& other,
           const ActiveCell& victim,
           const NearPaths& paths,
           std::vector<Interference>& heard)
{
    if (!paths.bsToUsers.empty())
    {
        const BandLinks bands =
            links.GetBsToTerminals(other.cell, SelectTerminals(victim.air.dl, paths.bsToUsers));
        for (size_t band = 0; band < heard.size(); ++band)
        {
            const Eigen::MatrixXcd streams = simd::GetProduct(bands[band], other.emissions[band]);
            for (Index k = 0; k < streams.rows(); ++k)
            {
                heard[band].atDlUsersW[paths.bsToUsers[k]] += streams.row(k).squaredNorm();
            }
        }
    }
    if (paths.usersToUsers.empty())
    {
        return;
    }
    const BandLinks bands =
        links.GetTerminalsToTerminals(SelectTerminals(other.ul, paths.usersToUsers), victim.air.dl);
    const Eigen::MatrixXd heardW =
        victim.source.format->GetTerminalInterferenceW(bands,
                                                       SelectPowersW(other, paths.usersToUsers));
    for (Index band = 0; band < heardW.cols(); ++band)
    {
        heard[band].atDlUsersW += heardW.col(band);
    }
}

void
AddAtBs(const CrossLinks& links,
        const ActiveCell& other,
        const ActiveCell& victim,
        const NearPaths& paths,
        std::vector<Interference>& heard)
{
    if (paths.bsToBs)
    {
        const BandLinks streams =
            victim.source.format->GetBsInterferers(links.GetBsToBs(other.air.cell, victim.air.cell),
                                                   other.precoders,
                                                   other.air.emissions,
                                                   victim.source.transceiver.rxNoise);
        for (size_t band = 0; band < heard.size(); ++band)
        {
            AddStreams(streams[band], heard[band].atBs);
        }
    }
    if (!paths.usersToBs.empty())
    {
        const BandLinks bands =
            links.GetTerminalsToBs(victim.air.cell, SelectTerminals(other.air.ul, paths.usersToBs));
        const Eigen::MatrixXd powersW = SelectPowersW(other.air, paths.usersToBs);
        for (Index band = 0; band < powersW.cols(); ++band)
        {
            AddStreams(GetUlSignals(bands[band], powersW.col(band)), heard[band].atBs);
        }
    }
}

/// However many streams interfere, one for each antenna has the same covariance.
std::vector<InterCellInterference>
ToStreams(const std::vector<Interference>& heard)
{
    std::vector<InterCellInterference> bands;
    bands.reserve(heard.size());
    for (const Interference& band : heard)
    {
        bands.push_back({band.atDlUsersW, band.atBs});
        simd::FactorCovariance(bands.back().atBs, 0);
    }
    return bands;
}

} // namespace

Heard
Hear(const CrossLinks* links, const std::vector<ActiveCell>& cells, size_t victim)
{
    const ActiveCell& own = cells[victim];
    std::vector<Interference> heard(own.precoders.size(),
                                    {Eigen::VectorXd::Zero(own.dl.GetN()), {}});
    const MeanLinks* means = links != nullptr ? links->GetMeans() : nullptr;
    const std::vector<NearPaths> near =
        means != nullptr ? AddDistantCells(*means, cells, victim, heard) : std::vector<NearPaths>();
    const auto add = [&](bool neighbours) {
        const std::vector<uint32_t>& known = own.source.neighbours;
        for (size_t n = 0; links != nullptr && n < cells.size(); ++n)
        {
            if (n != victim &&
                std::binary_search(known.begin(), known.end(), cells[n].air.cell) == neighbours)
            {
                const NearPaths paths = near.empty() ? GetAllPaths(cells[n], own) : near[n];
                AddAtUsers(*links, cells[n].air, own, paths, heard);
                AddAtBs(*links, cells[n], own, paths, heard);
            }
        }
        return ToStreams(heard);
    };
    Heard result;
    result.measured = add(false);
    result.all = own.source.neighbours.empty() ? result.measured : add(true);
    return result;
}

} // namespace ns3::irsfd::internal
