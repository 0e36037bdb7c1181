// SPDX-License-Identifier: GPL-2.0-only

// The parts of the Objective that join its sub-bands: the UL's shapes, and a split's leakage.

#include "irs-fd-objective.h"

namespace ns3::irsfd::internal::fast
{

void
Objective::FindUlAmplitudes(const Point& point)
{
    const Index senders = Count(served.ul);
    for (BandState& band : bands)
    {
        band.air.ulAmplitude.resize(senders);
        band.air.ulLevel.resize(senders);
    }
    for (Index l = 0; l < senders; ++l)
    {
        const double level = std::exp(point.x[layout.UlLevel(served.ul[l])]);
        double square = 0;
        for (Index b = 0; scaled.hasShapes && b < Count(bands); ++b)
        {
            square += std::pow(point.x[layout.Shape(b, served.ul[l])], 2) /
                      static_cast<double>(bands.size());
        }
        for (Index b = 0; b < Count(bands); ++b)
        {
            bands[b].air.ulLevel[l] = level;
            bands[b].air.ulAmplitude[l] =
                square > 0 ? level * point.x[layout.Shape(b, served.ul[l])] / std::sqrt(square)
                           : level;
        }
    }
}

void
Objective::GatherShapes(const Point& point, Vector& gradient) const
{
    for (Index l = 0; l < Count(served.ul); ++l)
    {
        const Index user = served.ul[l];
        // So far the level's slope is that by way of the amplitudes, which a shape only shares out.
        const double along = gradient[layout.UlLevel(user)];
        double square = 0;
        for (Index b = 0; b < Count(bands); ++b)
        {
            gradient[layout.UlLevel(user)] += bands[b].slope.ulLevel[l] * bands[b].air.ulLevel[l];
            square += std::pow(point.x[layout.Shape(b, user)], 2);
        }
        for (Index b = 0; b < Count(bands); ++b)
        {
            const double x = point.x[layout.Shape(b, user)];
            const double own = bands[b].slope.ulAmplitude[l] * bands[b].air.ulAmplitude[l];
            gradient[layout.Shape(b, user)] = x == 0 ? 0 : own / x - along * x / square;
        }
    }
}

bool
Objective::Leaks() const
{
    return scaled.split && !served.dl.empty() && !served.ul.empty();
}

void
Objective::FindLeakage(double siError)
{
    const BandSplit& split = *scaled.split;
    const double perWidth = 1 / split.dlShares.sum();
    m_siError = siError;
    Air& first = bands.front().air;
    first.emitted.setZero(scaled.txAntennas);
    first.blocking.setZero(scaled.rxAntennas);
    for (BandState& band : bands)
    {
        band.leak.resize(scaled.rxAntennas, Count(served.dl));
        Multiply(scaled.kernels, band.air.g, band.air.w, PRODUCT, band.leak);
        first.emitted += (perWidth * split.bsTxLeakage) * band.air.antennaPower;
        first.blocking += (perWidth * split.bsRxLeakage) * band.leak.cwiseAbs2().rowwise().sum();
        first.blocking.array() += perWidth * siError * band.air.antennaPower.sum();
    }
    for (BandState& band : bands)
    {
        band.air.emitted = first.emitted;
        band.air.blocking = first.blocking;
    }
}

void
Objective::PassLeakageSlopes()
{
    const BandSplit& split = *scaled.split;
    const double perWidth = 1 / split.dlShares.sum();
    Vector powerSlope = Vector::Zero(scaled.txAntennas);
    blockingPrice.setZero(scaled.rxAntennas);
    for (const BandState& band : bands)
    {
        powerSlope += (perWidth * split.bsTxLeakage) * band.slope.emitted;
        powerSlope.array() += perWidth * m_siError * band.slope.blocking.sum();
        blockingPrice -= (perWidth * split.bsRxLeakage) * band.slope.blocking;
    }
    Matrix leakSlope;
    for (BandState& band : bands)
    {
        leakSlope = (-2 * blockingPrice).asDiagonal() * band.leak;
        band.slope.antennaPower += powerSlope;
        Multiply(scaled.kernels, leakSlope, band.air.w, ADD_BY_ADJOINT, band.slope.g);
        Multiply(scaled.kernels, band.air.gAdjoint, leakSlope, ADD_PRODUCT, band.slope.w);
    }
}

} // namespace ns3::irsfd::internal::fast
