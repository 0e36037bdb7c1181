// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-spectrum-loss-model.h"

#include "internal/irs-fd-bands.h"

#include "ns3/irs-fd-units.h"

namespace ns3::irsfd
{

NS_OBJECT_ENSURE_REGISTERED(IrsFdSpectrumLossModel);

TypeId
IrsFdSpectrumLossModel::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::irsfd::IrsFdSpectrumLossModel")
                                          .SetParent<SpectrumPropagationLossModel>()
                                          .AddConstructor<IrsFdSpectrumLossModel>());
    return tid;
}

Ptr<SpectrumValue>
IrsFdSpectrumLossModel::Apply(Ptr<const SpectrumValue> txPsd,
                              Ptr<const MobilityModel> a,
                              Ptr<const MobilityModel> b) const
{
    // Scalar loss models take their ends as changeable, though they only read them.
    const End from = ConstCast<MobilityModel>(a);
    const End to = ConstCast<MobilityModel>(b);
    Ptr<SpectrumValue> rxPsd = txPsd->Copy();
    if (!Prepare())
    {
        *rxPsd *= FromDb(GetDirectModel()->CalcRxPower(0, from, to));
        return rxPsd;
    }
    internal::ScaleBands(*rxPsd, GetGains(from, to, internal::GetCentresHz(*txPsd)));
    return rxPsd;
}

Ptr<SpectrumValue>
IrsFdSpectrumLossModel::DoCalcRxPowerSpectralDensity(Ptr<const SpectrumValue> txPsd,
                                                     Ptr<const MobilityModel> a,
                                                     Ptr<const MobilityModel> b) const
{
    return Apply(txPsd, a, b);
}

Ptr<SpectrumValue>
IrsFdSpectrumLossModel::DoCalcRxPowerSpectralDensity(Ptr<const SpectrumSignalParameters> params,
                                                     Ptr<const MobilityModel> a,
                                                     Ptr<const MobilityModel> b) const
{
    return Apply(params->psd, a, b);
}

int64_t
IrsFdSpectrumLossModel::DoAssignStreams(int64_t stream)
{
    return AssignPathStreams(stream);
}

void
IrsFdSpectrumLossModel::DoDispose()
{
    Release();
    SpectrumPropagationLossModel::DoDispose();
}

} // namespace ns3::irsfd
