// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-rates.h"

#include "../common/detail/irs-fd-interruption.h"
#include "detail/irs-fd-frame-format.h"

#include <algorithm>

namespace ns3::irsfd
{

namespace
{

template <typename SomeUser>
Eigen::VectorXd
GetRates(const std::vector<SomeUser>& users,
         const Eigen::MatrixXd& sinrs,
         double snrGap,
         const Eigen::VectorXd& widths,
         double& wsr)
{
    Eigen::VectorXd rates(sinrs.rows());
    for (Eigen::Index i = 0; i < rates.size(); ++i)
    {
        rates[i] = std::min(internal::GetRate(sinrs.row(i), snrGap, users[i].maxBandRate, widths),
                            users[i].maxRate);
        wsr += users[i].weight * rates[i];
    }
    return rates;
}

} // namespace

Rates
Evaluate(const Problem& problem, const Allocation& allocation)
{
    allocation.ValidateShape(problem);
    const Dimensions size = problem.GetDimensions();
    const auto bands = static_cast<Eigen::Index>(problem.bands.size());

    Rates rates;
    rates.dlSinrs.resize(size.dlUsers, bands);
    rates.ulSinrs.resize(size.ulUsers, bands);
    std::vector<internal::OnAir> onAir = internal::PutOnAir(problem, allocation);
    for (const internal::OnAir& band : onAir)
    {
        rates.cost +=
            internal::GetCost(band.interCell, problem.transceiver, band.precoder, band.ulPowersW) /
            static_cast<double>(bands);
        if (size.rxAntennas > 0)
        {
            const Eigen::MatrixXcd leak = band.own.si * band.precoder;
            rates.siPowerW += leak.squaredNorm() / static_cast<double>(size.rxAntennas * bands);
        }
    }
    internal::FrameFormat::Make(problem.split)->Separate(problem, onAir);
    for (Eigen::Index b = 0; b < bands; ++b)
    {
        internal::Interrupter::Poll();
        const internal::OnAir& band = onAir[b];
        rates.dlSinrs.col(b) = band.GetDlSinrs(problem);
        if (size.ulUsers > 0)
        {
            rates.ulSinrs.col(b) = internal::GetSicSinrs(band.GetUlDisturbance(problem),
                                                         band.GetUlSignals(),
                                                         allocation.decodingOrder);
        }
    }
    const BandSplit split = problem.split.value_or(BandSplit());
    rates.dl = GetRates(problem.dlUsers, rates.dlSinrs, problem.snrGap, split.dlShares, rates.wsr);
    rates.ul = GetRates(problem.ulUsers, rates.ulSinrs, problem.snrGap, split.ulShares, rates.wsr);
    return rates;
}

} // namespace ns3::irsfd
