// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_STOCK_LOSS_H
#define IRS_FD_STOCK_LOSS_H

#include "ns3/mobility-model.h"
#include "ns3/propagation-loss-model.h"

#include <functional>

namespace ns3::irsfd::internal
{

// What the module must know of ns-3's loss models, some of which crash on what they cannot serve.

/// One end of a link that a stock model is asked about.
struct LossEnd
{
    const Ptr<MobilityModel>& mobility;
    std::function<std::string()> getName; ///< For a message
};

/// What a chain of models needs of the ends of a link. Each check throws an Error that names the
/// model, and the end that it cannot serve.
class ModelNeeds
{
  public:
    /// @param chain its first model; throws an Error if it does not give a gain
    explicit ModelNeeds(Ptr<PropagationLossModel> chain = nullptr);

    bool AreAny() const;

    /// What any link needs, with CheckPlaces().
    void Check(const LossEnd& a, const LossEnd& b) const;

    /// What a link may lose as its ends move.
    void CheckPlaces(const LossEnd& a, const LossEnd& b) const;

    /// For a link between two masts or two terminals.
    void CheckLikeEnds(const LossEnd& a, const LossEnd& b) const;

    /// For a chain on a full-duplex channel.
    void CheckFullDuplex() const;

    /// For a chain on a channel that wraps around.
    void CheckWrapAround() const;

    /// Whether a question makes it draw random numbers, and so changes its later answers.
    bool IsRandom() const;

  private:
    // Each is the name of the model with that need, or empty.
    std::string m_buildingInfo;
    std::string m_oneBuilding;
    std::string m_geocentric;
    std::string m_mastAndTerminal;
    std::string m_otherRadios;
    bool m_random{false};
};

/// Whether a chain's loss changes while nothing moves.
bool IsTimeVarying(Ptr<PropagationLossModel> chain);

/// A model's answer as a linear gain. Throws an Error if the model had none.
double ToGain(const PropagationLossModel& model, const LossEnd& a, const LossEnd& b, double gainDb);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_STOCK_LOSS_H
