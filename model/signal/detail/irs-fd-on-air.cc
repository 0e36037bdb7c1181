// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-on-air.h"

#include "../../common/detail/irs-fd-interruption.h"

namespace ns3::irsfd::internal
{

Eigen::VectorXd
OnAir::GetDlSinrs(const Problem& problem) const
{
    return internal::GetDlSinrs(problem, own, precoder, ulPowersW, interCell.atDlUsersW);
}

Disturbance
OnAir::GetUlDisturbance(const Problem& problem) const
{
    if (apart)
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
AppendColumns(Eigen::MatrixXcd& matrix, const Eigen::MatrixXcd& more)
{
    matrix.conservativeResize(more.rows(), (matrix.size() > 0 ? matrix.cols() : 0) + more.cols());
    matrix.rightCols(more.cols()) = more;
}

} // namespace ns3::irsfd::internal
