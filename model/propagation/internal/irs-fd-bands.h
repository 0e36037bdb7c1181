// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_BANDS_H
#define IRS_FD_BANDS_H

#include "ns3/irs-fd-matrices.h"
#include "ns3/spectrum-value.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

/// The centre of each band of a spectrum.
inline std::vector<double>
GetCentresHz(const SpectrumValue& psd)
{
    std::vector<double> centresHz;
    for (auto band = psd.ConstBandsBegin(); band != psd.ConstBandsEnd(); ++band)
    {
        centresHz.push_back(band->fc);
    }
    return centresHz;
}

/// Multiply each band of a spectrum by its gain.
inline void
ScaleBands(SpectrumValue& psd, const Eigen::VectorXd& gains)
{
    std::transform(psd.ValuesBegin(),
                   psd.ValuesEnd(),
                   gains.data(),
                   psd.ValuesBegin(),
                   std::multiplies<>());
}

} // namespace ns3::irsfd::internal

#endif // IRS_FD_BANDS_H
