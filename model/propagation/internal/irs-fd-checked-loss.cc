// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-checked-loss.h"

#include "ns3/irs-fd-surface.h"
#include "ns3/node.h"

#include <limits>

namespace ns3::irsfd::internal
{

namespace
{

LossEnd
DescribeEnd(const Ptr<MobilityModel>& mobility)
{
    return {mobility, [&mobility] {
                const auto node = mobility->GetObject<Node>();
                return (mobility->GetObject<IrsFdSurface>() ? "the surface on " : "") +
                       (node ? "node " + std::to_string(node->GetId()) : "a radio with no node");
            }};
}

} // namespace

CheckedLoss&
CheckedLoss::Follow(Ptr<PropagationLossModel> chain)
{
    bool same = !m_models.empty() && m_models.front() == chain;
    for (size_t n = 0; same && n < m_models.size(); ++n)
    {
        same = PeekPointer(m_models[n]->GetNext()) ==
               (n + 1 < m_models.size() ? PeekPointer(m_models[n + 1]) : nullptr);
    }
    if (!same)
    {
        m_needs = ModelNeeds(chain);
        for (m_models.clear(); chain; chain = chain->GetNext())
        {
            m_models.push_back(chain);
        }
    }
    return *this;
}

const ModelNeeds&
CheckedLoss::GetNeeds() const
{
    return m_needs;
}

double
CheckedLoss::GetGainDb(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    const LossEnd from = DescribeEnd(a);
    const LossEnd to = DescribeEnd(b);
    m_needs.Check(from, to);
    // An infinite loss is a blocked path, which is what surfaces are for.
    const double gainDb = std::max(m_models.front()->CalcRxPower(txPowerDbm, a, b) - txPowerDbm,
                                   std::numeric_limits<double>::lowest());
    ToGain(*m_models.front(), from, to, gainDb);
    return gainDb;
}

} // namespace ns3::irsfd::internal
