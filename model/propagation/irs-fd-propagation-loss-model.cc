// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-propagation-loss-model.h"

#include "ns3/irs-fd-units.h"

namespace ns3::irsfd
{

NS_OBJECT_ENSURE_REGISTERED(IrsFdPropagationLossModel);

TypeId
IrsFdPropagationLossModel::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::irsfd::IrsFdPropagationLossModel")
                                          .SetParent<PropagationLossModel>()
                                          .AddConstructor<IrsFdPropagationLossModel>());
    return tid;
}

double
IrsFdPropagationLossModel::DoCalcRxPower(double txPowerDbm,
                                         Ptr<MobilityModel> a,
                                         Ptr<MobilityModel> b) const
{
    return Prepare() ? txPowerDbm +
                           ToDb(std::norm(AddReflections(DrawDirectField(txPowerDbm, a, b), a, b)))
                     : GetDirectModel()->CalcRxPower(txPowerDbm, a, b);
}

int64_t
IrsFdPropagationLossModel::DoAssignStreams(int64_t stream)
{
    return AssignPathStreams(stream);
}

void
IrsFdPropagationLossModel::DoDispose()
{
    Release();
    PropagationLossModel::DoDispose();
}

} // namespace ns3::irsfd
