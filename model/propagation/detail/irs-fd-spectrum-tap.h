// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SPECTRUM_TAP_H
#define IRS_FD_SPECTRUM_TAP_H

#include "../internal/irs-fd-band-shaper.h"

#include "ns3/irs-fd-propagation-loss-model.h"

#include <map>

namespace ns3::irsfd::internal
{

/**
 * The surfaces' loss model on a spectrum channel, whose signals it watches.
 *
 * The channel takes the gain G(fc) at the carrier from it, so the channel's traces and MaxLossDb
 * work as ever. For a gain in each band, the signal is then scaled by G(f) / G(fc).
 */
class SpectrumTap : public IrsFdPropagationLossModel
{
  public:
    /// Start watching a channel, whose traces then keep this alive.
    void Watch(SpectrumChannel& channel, bool perBand);

  private:
    using ConstEnd = Ptr<const MobilityModel>;

    /// What a signal met at the carrier. A random model would not give the same again.
    struct Draw
    {
        std::complex<double> direct;
        double gain;
    };

    double DoCalcRxPower(double txPowerDbm, End a, End b) const override;

    void NotifyTransmission(Ptr<SpectrumSignalParameters> signal);
    void NotifyGain(ConstEnd from, ConstEnd to, double, double, double, double lossDb);

    /// Make the scalar models that were added after this one part of the direct path.
    void AdoptLaterModels();

    void Shape(SpectrumValue& psd, ConstEnd from, ConstEnd to);

    SpectrumChannel* m_channel{nullptr};
    std::optional<BandShaper> m_shaper;
    mutable std::optional<Draw> m_lastDraw;
    std::multimap<std::pair<ConstEnd, ConstEnd>, Draw> m_inFlight; ///< Each link's, oldest first
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_SPECTRUM_TAP_H
