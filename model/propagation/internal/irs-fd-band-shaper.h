// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_BAND_SHAPER_H
#define IRS_FD_BAND_SHAPER_H

#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-signal-parameters.h"

#include <functional>

namespace ns3::irsfd::internal
{

/**
 * Scales each band of the signals on a spectrum channel, and leaves its other models their effect.
 *
 * Joining the channel's chain would not do that. From ns-3.37 a chain of spectrum models keeps only
 * one model's result, and a channel that has any skips its phased-array models. So the shaper
 * stands in for the chain that the channel would use, and passes the scaled signal to it.
 */
class BandShaper
{
  public:
    using End = Ptr<const MobilityModel>;
    using Shape = std::function<void(SpectrumValue& psd, End from, End to)>;

    explicit BandShaper(Shape shape);
    ~BandShaper();
    BandShaper(const BandShaper&) = delete;
    BandShaper& operator=(const BandShaper&) = delete;

    /// Get in front of the models that a channel has now. Call it before each transmission.
    void Lead(SpectrumChannel& channel);

  private:
    struct StandIns;

    Shape m_shape;
    std::unique_ptr<StandIns> m_standIns;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_BAND_SHAPER_H
