// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-hardware.h"

#include "ns3/irs-fd-error.h"

namespace ns3::irsfd
{

double
ElementModel::GetAmplitude(double phaseRad) const
{
    if (amplitudeFloor == 1)
    {
        return peakAmplitude;
    }
    const double rise = std::pow((1 + std::sin(phaseRad - dipOffsetRad)) / 2, dipSteepness);
    return peakAmplitude * (amplitudeFloor + (1 - amplitudeFloor) * rise);
}

std::complex<double>
ElementModel::GetCoefficient(double phaseRad) const
{
    if (phaseBits > 0)
    {
        const double stepRad = 2 * PI / (1U << phaseBits);
        phaseRad = stepRad * std::round(phaseRad / stepRad);
    }
    return std::polar(GetAmplitude(phaseRad), phaseRad);
}

bool
ElementModel::IsIdeal() const
{
    return phaseBits == 0 && peakAmplitude == 1 && amplitudeFloor == 1;
}

void
ElementModel::Validate() const
{
    Require(phaseBits <= MAX_PHASE_BITS,
            "phaseBits is ",
            phaseBits,
            "; use 0 (continuous) to ",
            MAX_PHASE_BITS);
    Require(peakAmplitude > 0 && peakAmplitude <= 1,
            "peakAmplitude is ",
            peakAmplitude,
            "; it must be in (0, 1]");
    Require(amplitudeFloor > 0 && amplitudeFloor <= 1,
            "amplitudeFloor is ",
            amplitudeFloor,
            "; it must be in (0, 1]");
    Require(std::isfinite(dipOffsetRad), "dipOffsetRad is not finite");
    Require(dipSteepness >= 1 && dipSteepness <= 100,
            "dipSteepness is ",
            dipSteepness,
            "; it must be in [1, 100]");
}

void
TransceiverModel::Validate() const
{
    const auto requireShare = [](const char* name, double share) {
        Require(share >= 0 && share <= 1, name, " is ", share, "; it must be in [0, 1]");
    };
    requireShare("txNoise", txNoise);
    requireShare("rxNoise", rxNoise);
    requireShare("analogResidual", analogResidual);
    requireShare("digitalResidual", digitalResidual);
}

} // namespace ns3::irsfd
