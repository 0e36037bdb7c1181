// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CHECKED_LOSS_H
#define IRS_FD_CHECKED_LOSS_H

#include "../../channel/detail/irs-fd-stock-loss.h"

namespace ns3::irsfd::internal
{

/// Asks a chain of stock models about links, with the checks that keep it from crashing.
class CheckedLoss
{
  public:
    /// Take the chain as it is now, since a script may add to it at any time.
    CheckedLoss& Follow(Ptr<PropagationLossModel> chain);

    const ModelNeeds& GetNeeds() const;

    /// The gain that a signal of so much power meets.
    double GetGainDb(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const;

  private:
    std::vector<Ptr<PropagationLossModel>> m_models;
    ModelNeeds m_needs;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_CHECKED_LOSS_H
