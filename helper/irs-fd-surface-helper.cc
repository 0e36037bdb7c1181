// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-surface-helper.h"

#include "internal/irs-fd-nodes.h"

#include "ns3/double.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-propagation-loss-model.h"
#include "ns3/irs-fd-spectrum-loss-model.h"
#include "ns3/pointer.h"
#include "ns3/spectrum-channel.h"

namespace ns3::irsfd
{

namespace
{

constexpr const char* LOSS_ATTRIBUTE = "PropagationLossModel"; ///< Of Yans and spectrum channels

class Lossless : public PropagationLossModel
{
    double DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel>, Ptr<MobilityModel>) const override
    {
        return txPowerDbm;
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }
};

} // namespace

IrsFdSurfaceHelper::IrsFdSurfaceHelper()
    : m_controller(CreateObject<IrsFdSurfaceController>())
{
}

Ptr<Node>
IrsFdSurfaceHelper::Place(const Vector& position, Ptr<IrsFdSurface> surface)
{
    const Ptr<Node> node = internal::CreateStillNode(position);
    node->AggregateObject(surface);
    m_controller->AddSurface(surface);
    return node;
}

void
IrsFdSurfaceHelper::SetHopModel(Ptr<PropagationLossModel> model)
{
    m_hopModel = model;
}

void
IrsFdSurfaceHelper::Wrap(Ptr<Channel> channel, double frequencyHz, Object& model) const
{
    PointerValue stock;
    Require(channel && channel->GetAttributeFailSafe(LOSS_ATTRIBUTE, stock),
            "surfaces go under a YansWifiChannel or a SpectrumChannel");
    Require(static_cast<bool>(stock.GetObject()),
            "the channel has no PropagationLossModel for the direct path; set that first");
    Require(!DynamicCast<IrsFdPropagationLossModel>(stock.GetObject()) &&
                !DynamicCast<Lossless>(stock.GetObject()),
            "the channel already has surfaces; add more through the same helper");
    Require(frequencyHz > 0, "the frequency given to IrsFdSurfaceHelper must be positive");
    model.SetAttribute("Frequency", DoubleValue(frequencyHz));
    model.SetAttribute("DirectModel", stock);
    model.SetAttribute("Controller", PointerValue(m_controller));
    if (m_hopModel)
    {
        model.SetAttribute("HopModel", PointerValue(m_hopModel));
    }
}

void
IrsFdSurfaceHelper::Install(Ptr<Channel> channel, double frequencyHz) const
{
    const auto model = CreateObject<IrsFdPropagationLossModel>();
    Wrap(channel, frequencyHz, *model);
    channel->SetAttribute(LOSS_ATTRIBUTE, PointerValue(model));
}

void
IrsFdSurfaceHelper::InstallPerBand(Ptr<Channel> channel, double frequencyHz) const
{
    const auto spectrum = DynamicCast<SpectrumChannel>(channel);
    Require(static_cast<bool>(spectrum), "a gain for each band needs a SpectrumChannel");
    const auto model = CreateObject<IrsFdSpectrumLossModel>();
    Wrap(channel, frequencyHz, *model);
    spectrum->AddSpectrumPropagationLossModel(model);

    // A channel's loss model cannot be taken away, so it gets one that loses nothing.
    channel->SetAttribute(LOSS_ATTRIBUTE, PointerValue(CreateObject<Lossless>()));
}

Ptr<IrsFdSurfaceController>
IrsFdSurfaceHelper::GetController() const
{
    return m_controller;
}

} // namespace ns3::irsfd
