// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-active-cell.h"

#include "../../signal/detail/irs-fd-receivers.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

using Eigen::Index;

ActiveUsers::ActiveUsers(const std::vector<Burst>& scheduled)
{
    for (size_t i = 0; i < scheduled.size(); ++i)
    {
        if (scheduled[i].buffer)
        {
            indices.push_back(static_cast<Index>(i));
            bursts.push_back(&scheduled[i]);
        }
    }
}

Index
ActiveUsers::GetN() const
{
    return static_cast<Index>(indices.size());
}

std::vector<uint32_t>
ActiveUsers::GetTerminals() const
{
    std::vector<uint32_t> terminals;
    terminals.reserve(bursts.size());
    for (const Burst* burst : bursts)
    {
        terminals.push_back(burst->terminal);
    }
    return terminals;
}

ActiveCell::ActiveCell(const Transmission& transmission)
    : source(transmission),
      dl(transmission.dl),
      ul(transmission.ul),
      air{transmission.cell,
          dl.GetTerminals(),
          ul.GetTerminals(),
          {},
          Eigen::MatrixXd(ul.GetN(), transmission.allocation.precoders.size())}
{
    const Allocation& allocation = transmission.allocation;
    for (const Eigen::MatrixXcd& scheduled : allocation.precoders)
    {
        Eigen::MatrixXcd& precoder = precoders.emplace_back(scheduled.rows(), dl.GetN());
        for (Index k = 0; k < dl.GetN(); ++k)
        {
            precoder.col(k) = scheduled.col(dl.indices[k]);
        }
        air.emissions.push_back(WithTxNoise(precoder, transmission.transceiver.txNoise));
    }
    for (const Index user : allocation.decodingOrder)
    {
        const Index l = std::find(ul.indices.begin(), ul.indices.end(), user) - ul.indices.begin();
        if (l < ul.GetN())
        {
            decodingOrder.push_back(l);
            for (Index band = 0; band < air.ulPowersW.cols(); ++band)
            {
                air.ulPowersW(l, band) = allocation.GetUlPowersW(band)[user];
            }
        }
    }
}

} // namespace ns3::irsfd::internal
