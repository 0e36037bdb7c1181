// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SPECTRUM_LOSS_MODEL_H
#define IRS_FD_SPECTRUM_LOSS_MODEL_H

#include "irs-fd-surface-paths.h"

#include "ns3/spectrum-propagation-loss-model.h"
#include "ns3/spectrum-signal-parameters.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * The twin of IrsFdPropagationLossModel that gives each band its own gain. It holds the whole
 * loss, so its channel needs no other model.
 */
class IrsFdSpectrumLossModel : public SpectrumPropagationLossModel, public IrsFdSurfacePaths
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /**
     * @param txPsd what is sent
     * @param a the sender
     * @param b the receiver
     * @return what arrives
     */
    Ptr<SpectrumValue> Apply(Ptr<const SpectrumValue> txPsd,
                             Ptr<const MobilityModel> a,
                             Ptr<const MobilityModel> b) const;

  private:
    // Which of these ns-3 calls depends on its version, so none can say override. The first is for
    // 3.36 and before, and the third for 3.41 and after.
    // NOLINTBEGIN(modernize-use-override)
    virtual Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(Ptr<const SpectrumValue> txPsd,
                                                            Ptr<const MobilityModel> a,
                                                            Ptr<const MobilityModel> b) const;
    virtual Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(
        Ptr<const SpectrumSignalParameters> params,
        Ptr<const MobilityModel> a,
        Ptr<const MobilityModel> b) const;
    virtual int64_t DoAssignStreams(int64_t stream);
    virtual void DoDispose();
    // NOLINTEND(modernize-use-override)
};

} // namespace ns3::irsfd

#endif // IRS_FD_SPECTRUM_LOSS_MODEL_H
