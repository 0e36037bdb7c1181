// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PROPAGATION_LOSS_MODEL_H
#define IRS_FD_PROPAGATION_LOSS_MODEL_H

#include "irs-fd-surface-paths.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Adds, as fields, the direct path of a stock loss model and the paths by way of surfaces.
 */
class IrsFdPropagationLossModel : public PropagationLossModel, public IrsFdSurfacePaths
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;
    void DoDispose() override;
};

} // namespace ns3::irsfd

#endif // IRS_FD_PROPAGATION_LOSS_MODEL_H
