// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-surface-helper.h"

#include "../model/propagation/detail/irs-fd-spectrum-tap.h"
#include "internal/irs-fd-nodes.h"

#include "ns3/double.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-propagation-loss-model.h"
#include "ns3/pointer.h"
#include "ns3/spectrum-channel.h"

namespace ns3::irsfd
{

namespace
{

constexpr const char* LOSS_ATTRIBUTE = "PropagationLossModel"; ///< Of Yans and spectrum channels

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
IrsFdSurfaceHelper::Wrap(Ptr<Channel> channel, double frequencyHz, bool perBand) const
{
    PointerValue stock;
    Require(channel && channel->GetAttributeFailSafe(LOSS_ATTRIBUTE, stock),
            "surfaces go under a YansWifiChannel or a SpectrumChannel");
    Require(static_cast<bool>(stock.GetObject()),
            "the channel has no PropagationLossModel for the direct path; set that first. If a "
            "spectrum model such as FriisSpectrumPropagationLossModel gives the path loss, put a "
            "PropagationLossModel in its place");
    for (auto model = stock.Get<PropagationLossModel>(); model; model = model->GetNext())
    {
        Require(!DynamicCast<IrsFdPropagationLossModel>(model),
                "the channel already has surfaces; add more through the same helper");
    }
    Require(frequencyHz > 0, "the frequency given to IrsFdSurfaceHelper must be positive");

    Ptr<IrsFdPropagationLossModel> model;
    if (const auto spectrum = DynamicCast<SpectrumChannel>(channel))
    {
        const auto tap = CreateObject<internal::SpectrumTap>();
        tap->Watch(*spectrum, perBand);
        model = tap;
    }
    else
    {
        Require(!perBand, "a gain for each band needs a SpectrumChannel");
        model = CreateObject<IrsFdPropagationLossModel>();
    }
    model->SetAttribute("Frequency", DoubleValue(frequencyHz));
    model->SetAttribute("DirectModel", stock);
    model->SetAttribute("Controller", PointerValue(m_controller));
    if (m_hopModel)
    {
        model->SetAttribute("HopModel", PointerValue(m_hopModel));
    }
    channel->SetAttribute(LOSS_ATTRIBUTE, PointerValue(model));
}

void
IrsFdSurfaceHelper::Install(Ptr<Channel> channel, double frequencyHz) const
{
    Wrap(channel, frequencyHz, false);
}

void
IrsFdSurfaceHelper::InstallPerBand(Ptr<Channel> channel, double frequencyHz) const
{
    Wrap(channel, frequencyHz, true);
}

Ptr<IrsFdSurfaceController>
IrsFdSurfaceHelper::GetController() const
{
    return m_controller;
}

} // namespace ns3::irsfd
