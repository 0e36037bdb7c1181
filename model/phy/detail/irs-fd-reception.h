// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_RECEPTION_H
#define IRS_FD_RECEPTION_H

#include "../../csi/detail/irs-fd-sounding.h"
#include "../../simulator/detail/irs-fd-workers.h"
#include "irs-fd-transmission.h"

#include "ns3/irs-fd-channel.h"

namespace ns3::irsfd::internal
{

/// How one burst fared. All is zero for a silent one.
struct BurstResult
{
    double sinr{0};            ///< The effective SINR of this try
    double interCellW{0};      ///< The interference from cells that are not neighbours
    double informationBits{0}; ///< In the soft buffer, after this try
    bool decoded{false};
};

/// What a cell's receivers made of its transmission.
struct Reception
{
    std::vector<BurstResult> dl; ///< One per DL burst
    std::vector<BurstResult> ul; ///< One per UL burst
    double siPowerW{0};          ///< The SI at a receive antenna, before any canceller
    std::optional<HeardSi> heardSi;
};

/// The flat SINR that carries `rate` bit/s/Hz.
double GetEffectiveSinr(double rate, double snrGap);

/**
 * Decode or lose every block of a frame, on the true channel, under all that is on the air.
 * @return one reception per transmission
 */
std::vector<Reception> Receive(IrsFdChannel& channel,
                               const std::vector<Transmission>& onAir,
                               Workers& workers);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_RECEPTION_H
