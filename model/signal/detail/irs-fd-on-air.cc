// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-on-air.h"

#include "../../common/detail/irs-fd-interruption.h"

namespace ns3::irsfd::internal
{

using Eigen::Index;

Eigen::VectorXd
OnAir::GetDlSinrs(const Problem& problem) const
{
    return internal::GetDlSinrs(problem, own, precoder, ulPowersW, interCell.atDlUsersW);
}

Disturbance
OnAir::GetUlDisturbance(const Problem& problem) const
{
    if (problem.split)
    {
        const Eigen::MatrixXcd nothing(precoder.rows(), 0);
        return internal::GetUlDisturbance(problem, own, nothing, ulPowersW, interCell.interferers);
    }
    return internal::GetUlDisturbance(problem, own, precoder, ulPowersW, interCell.interferers);
}

Eigen::MatrixXcd
OnAir::GetUlSignals() const
{
    return internal::GetUlSignals(own.ul, ulPowersW);
}

std::vector<OnAir>
PutOnAir(const Problem& problem, const Allocation& allocation)
{
    std::vector<OnAir> bands;
    bands.reserve(problem.bands.size());
    for (size_t band = 0; band < problem.bands.size(); ++band)
    {
        Interrupter::Poll();
        const Eigen::VectorXcd response = problem.GetResponse(allocation.reflection, band);
        const ChannelMatrices& channel = problem.bands[band];
        bands.push_back({Combine(channel, response),
                         problem.surroundings.empty()
                             ? Surroundings()
                             : problem.surroundings[band].Fold(channel, response),
                         allocation.precoders[band],
                         allocation.GetUlPowersW(band)});
    }
    return bands;
}

void
Separate(const Problem& problem, std::vector<OnAir>& bands)
{
    if (!problem.split)
    {
        return;
    }
    const BandSplit& split = *problem.split;
    const TransceiverModel& radio = problem.transceiver;
    const auto count = static_cast<double>(bands.size());
    BandLinks loops;
    BandLinks pairs;
    BandLinks precoders;
    Eigen::VectorXd ulPowersW = Eigen::VectorXd::Zero(bands.front().ulPowersW.size());
    double bsPowerW = 0;
    for (const OnAir& band : bands)
    {
        loops.emplace_back(std::sqrt(radio.analogResidual) * band.own.si);
        pairs.push_back(band.own.q);
        precoders.push_back(band.precoder);
        ulPowersW += band.ulPowersW / count;
        bsPowerW += band.precoder.squaredNorm() / count;
    }
    const BandLinks leaks = GetBsLeakage(split, loops, precoders, radio.rxNoise);
    const Eigen::VectorXd crossW = GetTerminalLeakage(split, pairs) * ulPowersW;
    const double errorW = (split.bsTxLeakage + split.bsRxLeakage + radio.rxNoise) *
                          radio.analogResidual * problem.siChannelError * bsPowerW /
                          split.dlShares.mean();

    for (Index b = 0; b < split.dlShares.size(); ++b)
    {
        OnAir& band = bands[b];
        const double perDl = split.dlShares[b] > 0 ? 1 / split.dlShares[b] : 0;
        const double perUl = split.ulShares[b] > 0 ? 1 / split.ulShares[b] : 0;
        band.own.si.setZero();
        band.own.q.setZero();
        band.precoder *= std::sqrt(perDl);
        band.ulPowersW *= perUl;
        Eigen::VectorXd& heardW = band.interCell.atDlUsersW;
        heardW = heardW.size() > 0 ? (crossW + perDl * heardW).eval() : crossW;
        AppendColumns(band.interCell.interferers, leaks[b]);
        band.interCell.interferers *= std::sqrt(perUl);
        if (errorW > 0)
        {
            const Index antennas = band.own.si.rows();
            AppendColumns(band.interCell.interferers,
                          std::sqrt(errorW) * Eigen::MatrixXcd::Identity(antennas, antennas));
        }
    }
}

BandLinks
GetBsLeakage(const BandSplit& split,
             const BandLinks& links,
             const BandLinks& precoders,
             double rxNoise)
{
    const Index tx = links.front().cols();
    const Index rx = links.front().rows();
    // Each antenna's density over the DL's part.
    Eigen::VectorXd sentW = Eigen::VectorXd::Zero(tx);
    Eigen::VectorXd arrivingW = Eigen::VectorXd::Zero(rx);
    for (size_t band = 0; band < links.size(); ++band)
    {
        const Eigen::MatrixXcd arriving = links[band] * precoders[band];
        sentW += precoders[band].cwiseAbs2().rowwise().sum() / split.dlShares.sum();
        arrivingW += arriving.cwiseAbs2().rowwise().sum() / split.dlShares.sum();
    }
    BandLinks leaks(links.size(), Eigen::MatrixXcd::Zero(rx, tx + rx));
    for (Index band = 0; band < split.ulShares.size(); ++band)
    {
        const double share = split.ulShares[band];
        leaks[band].leftCols(tx) = GetUlSignals(links[band], share * split.bsTxLeakage * sentW);
        leaks[band].rightCols(rx).diagonal().real() =
            (share * (split.bsRxLeakage + rxNoise) * arrivingW).cwiseSqrt();
    }
    return leaks;
}

Eigen::MatrixXd
GetTerminalLeakage(const BandSplit& split, const BandLinks& links)
{
    Eigen::MatrixXd gains = Eigen::MatrixXd::Zero(links.front().rows(), links.front().cols());
    for (const Eigen::MatrixXcd& link : links)
    {
        gains += link.cwiseAbs2();
    }
    return gains * (split.terminalLeakage / split.ulShares.sum());
}

void
AppendColumns(Eigen::MatrixXcd& matrix, const Eigen::MatrixXcd& more)
{
    matrix.conservativeResize(more.rows(), (matrix.size() > 0 ? matrix.cols() : 0) + more.cols());
    matrix.rightCols(more.cols()) = more;
}

} // namespace ns3::irsfd::internal
