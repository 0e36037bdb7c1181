// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_STOCK_LOSS_H
#define IRS_FD_STOCK_LOSS_H

#include "irs-fd-site.h"

#include "ns3/propagation-loss-model.h"

namespace ns3::irsfd::internal
{

// What the channel must know of ns-3's loss models, some of which crash on what they cannot serve.

/// What a chain of models needs of the ends of a link.
class ModelNeeds
{
  public:
    /**
     * Throws an Error for a chain that does not give a gain.
     * @param chain its first model
     * @param direct whether its links are between a BS and a terminal
     */
    ModelNeeds(Ptr<PropagationLossModel> chain, bool direct);

    bool AreAny() const;

    /// Throw an Error that names the model and the end that it cannot serve.
    void Check(const Site& a, const Site& b) const;

    /// Throw an Error that names a model which is tied to one place.
    void CheckWrapAround() const;

  private:
    // Each is the name of the model with that need, or empty.
    std::string m_buildingInfo;
    std::string m_oneBuilding;
    std::string m_geocentric;
    std::string m_mastAndTerminal;
};

/// Whether a chain's loss changes while nothing moves.
bool IsTimeVarying(Ptr<PropagationLossModel> chain);

/// A model's answer as a linear gain. Throws an Error if the model had none.
double ToGain(const PropagationLossModel& model, const Site& a, const Site& b, double gainDb);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_STOCK_LOSS_H
