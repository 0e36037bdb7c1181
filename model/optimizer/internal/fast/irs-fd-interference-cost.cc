// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-links.h"

namespace ns3::irsfd::internal::fast
{

double
InterferenceCost::Forward(const ScaledProblem& scaled,
                          const ScaledBand& band,
                          const Served& served,
                          const Air& air)
{
    double cost = 0;
    for (Index l = 0; l < Count(served.ul); ++l)
    {
        cost += band.interCell.ulCosts[served.ul[l] - scaled.dlUsers] * air.ulAmplitude[l] *
                air.ulAmplitude[l];
    }
    if (served.dl.empty() || air.victims.rows() == 0)
    {
        return cost;
    }
    m_heard.resize(air.victims.rows(), air.w.cols());
    Multiply(scaled.kernels, air.victims, air.w, PRODUCT, m_heard);
    for (Index n = 0; scaled.radio.txNoise > 0 && n < scaled.txAntennas; ++n)
    {
        cost += scaled.radio.txNoise * air.antennaPower[n] * air.victims.col(n).squaredNorm();
    }
    return cost + m_heard.squaredNorm();
}

void
InterferenceCost::Backward(const ScaledProblem& scaled,
                           const ScaledBand& band,
                           const Served& served,
                           const Air& air,
                           Air& slope)
{
    for (Index l = 0; l < Count(served.ul); ++l)
    {
        slope.ulAmplitude[l] -=
            2 * band.interCell.ulCosts[served.ul[l] - scaled.dlUsers] * air.ulAmplitude[l];
    }
    if (served.dl.empty() || air.victims.rows() == 0)
    {
        return;
    }
    m_heardSlope = -2 * m_heard;
    m_adjoint = air.victims.adjoint();
    slope.victims.resize(air.victims.rows(), scaled.txAntennas);
    Multiply(scaled.kernels, m_heardSlope, air.w, BY_ADJOINT, slope.victims);
    Multiply(scaled.kernels, m_adjoint, m_heardSlope, ADD_PRODUCT, slope.w);
    for (Index n = 0; scaled.radio.txNoise > 0 && n < scaled.txAntennas; ++n)
    {
        slope.antennaPower[n] -= scaled.radio.txNoise * air.victims.col(n).squaredNorm();
        slope.victims.col(n) -=
            (2 * scaled.radio.txNoise * air.antennaPower[n]) * air.victims.col(n);
    }
}

} // namespace ns3::irsfd::internal::fast
