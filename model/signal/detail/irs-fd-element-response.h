// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ELEMENT_RESPONSE_H
#define IRS_FD_ELEMENT_RESPONSE_H

#include "ns3/irs-fd-units.h"

#include <complex>
#include <Eigen/Core>

namespace ns3::irsfd::internal
{

// What an element does away from its ideal, for the channel and the optimizer alike.

/// How far a frequency is off a resonator's tuning, in half-widths of its resonance.
inline double
GetDetuning(double qualityFactor, double offsetHz, double carrierHz)
{
    return 2 * qualityFactor * offsetHz / carrierHz;
}

/**
 * An element's coefficient off the carrier. A resonator of reactance x reflects (1 - jx) / (1 +
 * jx), and the detuning adds to x. The amplitude stays that of the carrier.
 */
inline std::complex<double>
Detune(std::complex<double> coefficient, double detuning)
{
    const double amplitude = std::sqrt(std::norm(coefficient));
    if (detuning == 0 || amplitude == 0)
    {
        return coefficient;
    }
    const std::complex<double> shift =
        std::complex<double>(0, detuning) * (1.0 + coefficient / amplitude);
    return (2.0 * coefficient - amplitude * shift) * std::conj(2.0 + shift) /
           std::norm(2.0 + shift);
}

/// The same for each element.
inline Eigen::VectorXcd
Detune(Eigen::VectorXcd reflection, double detuning)
{
    for (Eigen::Index m = 0; detuning != 0 && m < reflection.size(); ++m)
    {
        reflection[m] = Detune(reflection[m], detuning);
    }
    return reflection;
}

/// The slope of a detuned phase in the phase at the carrier, whose phasor is `unit`.
inline double
GetDetunedSlope(std::complex<double> unit, double detuning)
{
    return 4 / std::norm(2.0 + std::complex<double>(0, detuning) * (1.0 + unit));
}

/// The number of the discrete phase nearest to a phase. Continuous elements have only state 0.
inline Eigen::Index
GetState(double phaseRad, uint32_t phaseBits)
{
    const Eigen::Index states = Eigen::Index{1} << phaseBits;
    return std::lround(phaseRad * static_cast<double>(states) / (2 * PI)) & (states - 1);
}

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ELEMENT_RESPONSE_H
