// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-spectrum-tap.h"

#include "../internal/irs-fd-bands.h"

#include "ns3/double.h"
#include "ns3/irs-fd-units.h"
#include "ns3/pointer.h"

#include <utility>

namespace ns3::irsfd::internal
{

void
SpectrumTap::Watch(SpectrumChannel& channel, bool perBand)
{
    m_channel = &channel;
    const Ptr<SpectrumTap> self(this);
    channel.TraceConnectWithoutContext("TxSigParams",
                                       MakeCallback(&SpectrumTap::NotifyTransmission, self));
    if (perBand)
    {
        m_shaper.emplace(
            [this](SpectrumValue& psd, ConstEnd from, ConstEnd to) { Shape(psd, from, to); });
        channel.TraceConnectWithoutContext("Gain", MakeCallback(&SpectrumTap::NotifyGain, self));
    }
}

double
SpectrumTap::DoCalcRxPower(double txPowerDbm, End a, End b) const
{
    if (!Prepare())
    {
        return GetDirectModel()->CalcRxPower(txPowerDbm, a, b);
    }
    const std::complex<double> direct = DrawDirectField(txPowerDbm, a, b);
    m_lastDraw = Draw{direct, std::norm(AddReflections(direct, a, b))};
    return txPowerDbm + ToDb(m_lastDraw->gain);
}

void
SpectrumTap::NotifyTransmission(Ptr<SpectrumSignalParameters> /* signal */)
{
    m_lastDraw.reset();
    AdoptLaterModels();
    if (m_shaper)
    {
        m_shaper->Lead(*m_channel);
    }
}

void
SpectrumTap::AdoptLaterModels()
{
    const Ptr<PropagationLossModel> first = m_channel->GetPropagationLossModel();
    for (Ptr<PropagationLossModel> model = first; model && PeekPointer(model) != this;
         model = model->GetNext())
    {
        if (PeekPointer(model->GetNext()) == this)
        {
            model->SetNext(GetDirectModel());
            SetAttribute("DirectModel", PointerValue(first));
            m_channel->SetAttribute("PropagationLossModel", PointerValue(this));
            return;
        }
    }
}

void
SpectrumTap::NotifyGain(ConstEnd from, ConstEnd to, double, double, double, double lossDb)
{
    DoubleValue maxLossDb;
    m_channel->GetAttribute("MaxLossDb", maxLossDb);
    const std::optional<Draw> draw = std::exchange(m_lastDraw, std::nullopt);
    if (draw && lossDb <= maxLossDb.Get())
    {
        m_inFlight.emplace(std::pair(from, to), *draw);
    }
}

void
SpectrumTap::Shape(SpectrumValue& psd, ConstEnd from, ConstEnd to)
{
    const auto [oldest, end] = m_inFlight.equal_range({from, to});
    if (oldest == end)
    {
        return; // No surface took part
    }
    const Draw draw = m_inFlight.extract(oldest).mapped();
    if (draw.gain > 0)
    {
        const Eigen::VectorXd gains = GetGains(draw.direct,
                                               ConstCast<MobilityModel>(from),
                                               ConstCast<MobilityModel>(to),
                                               GetCentresHz(psd));
        ScaleBands(psd, gains / draw.gain);
    }
}

} // namespace ns3::irsfd::internal
