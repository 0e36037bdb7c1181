// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-rates.h"

#include "internal/irs-fd-receivers.h"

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
         double& wsr)
{
    Eigen::VectorXd rates(sinrs.rows());
    for (Eigen::Index i = 0; i < rates.size(); ++i)
    {
        rates[i] = std::min(internal::GetRate(sinrs.row(i), snrGap, users[i].maxBandRate),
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
    const Eigen::VectorXd& powersW = allocation.ulPowersW;
    Rates rates;
    rates.dlSinrs.resize(size.dlUsers, bands);
    rates.ulSinrs.resize(size.ulUsers, bands);
    for (Eigen::Index band = 0; band < bands; ++band)
    {
        const auto [channel, outside] = internal::GetLinks(problem, allocation.reflection, band);
        const Eigen::MatrixXcd& precoder = allocation.precoders[band];
        rates.dlSinrs.col(band) =
            internal::GetDlSinrs(problem, channel, precoder, powersW, outside.atDlUsersW);
        rates.cost += internal::GetCost(outside, problem.transceiver, precoder, powersW) /
                      static_cast<double>(bands);
        if (size.ulUsers > 0)
        {
            rates.ulSinrs.col(band) =
                internal::GetSicSinrs(internal::GetUlDisturbance(problem,
                                                                 channel,
                                                                 precoder,
                                                                 powersW,
                                                                 outside.interferers),
                                      internal::GetUlSignals(channel.ul, powersW),
                                      allocation.decodingOrder);
        }
        if (size.rxAntennas > 0)
        {
            const Eigen::MatrixXcd leak = channel.si * precoder;
            rates.siPowerW += leak.squaredNorm() / static_cast<double>(size.rxAntennas * bands);
        }
    }
    rates.dl = GetRates(problem.dlUsers, rates.dlSinrs, problem.snrGap, rates.wsr);
    rates.ul = GetRates(problem.ulUsers, rates.ulSinrs, problem.snrGap, rates.wsr);
    return rates;
}

} // namespace ns3::irsfd
