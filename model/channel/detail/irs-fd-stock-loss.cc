// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-stock-loss.h"

#include "ns3/boolean.h"
#include "ns3/building.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-units.h"
#include "ns3/mobility-building-info.h"
#include "ns3/pointer.h"

namespace ns3::irsfd::internal
{

namespace
{

/// By name, as not every ns-3 has every type.
bool
IsA(Ptr<const Object> object, const char* name)
{
    TypeId type;
    return object && TypeId::LookupByNameFailSafe(name, &type) &&
           (object->GetInstanceTypeId() == type || object->GetInstanceTypeId().IsChildOf(type));
}

} // namespace

ModelNeeds::ModelNeeds(Ptr<PropagationLossModel> chain)
{
    for (Ptr<PropagationLossModel> model = chain; model; model = model->GetNext())
    {
        const std::string name = model->GetInstanceTypeId().GetName();
        if (IsA(model, "ns3::irsfd::IrsFdPropagationLossModel"))
        {
            m_otherRadios = name;
        }
        Require(!IsA(model, "ns3::FixedRssLossModel"),
                name,
                " fixes the received power, but the channel needs a gain; use "
                "ns3::MatrixPropagationLossModel with its DefaultLoss");
        PointerValue condition;
        model->GetAttributeFailSafe("ChannelConditionModel", condition);
        Require(condition.GetObject() || !IsA(model, "ns3::ThreeGppPropagationLossModel"),
                name,
                " has no ChannelConditionModel; set that attribute");
        if (IsA(model, "ns3::ItuR1238PropagationLossModel"))
        {
            m_buildingInfo = m_oneBuilding = name;
        }
        if (IsA(model, "ns3::BuildingsPropagationLossModel") ||
            IsA(condition.GetObject(), "ns3::BuildingsChannelConditionModel") ||
            IsA(condition.GetObject(), "ns3::ThreeGppV2vUrbanChannelConditionModel"))
        {
            m_buildingInfo = name;
        }
        if (name.rfind("ns3::ThreeGppNTN", 0) == 0)
        {
            m_geocentric = name;
        }
        BooleanValue strict(false);
        model->GetAttributeFailSafe("EnforceParameterRanges", strict);
        if (strict.Get())
        {
            m_mastAndTerminal = name;
        }
        for (const char* type : {"ns3::RandomPropagationLossModel",
                                 "ns3::NakagamiPropagationLossModel",
                                 "ns3::JakesPropagationLossModel",
                                 "ns3::BuildingsPropagationLossModel",
                                 "ns3::ThreeGppPropagationLossModel"})
        {
            m_random = m_random || IsA(model, type);
        }
    }
}

bool
ModelNeeds::AreAny() const
{
    return !m_buildingInfo.empty() || !m_geocentric.empty() || !m_mastAndTerminal.empty();
}

void
ModelNeeds::Check(const LossEnd& a, const LossEnd& b) const
{
    for (const LossEnd* end : {&a, &b})
    {
        if (!m_buildingInfo.empty() && !end->mobility->GetObject<MobilityBuildingInfo>())
        {
            Fail(m_buildingInfo,
                 " needs building information on ",
                 end->getName(),
                 "; give its node to BuildingsHelper::Install");
        }
        if (!m_geocentric.empty() &&
            !IsA(end->mobility, "ns3::GeocentricConstantPositionMobilityModel"))
        {
            Fail(m_geocentric, " needs a geocentric mobility model on ", end->getName());
        }
    }
    CheckPlaces(a, b);
}

void
ModelNeeds::CheckPlaces(const LossEnd& a, const LossEnd& b) const
{
    if (!m_oneBuilding.empty())
    {
        const auto first = a.mobility->GetObject<MobilityBuildingInfo>();
        const auto second = b.mobility->GetObject<MobilityBuildingInfo>();
        if (!first || !second || !first->IsIndoor() || !second->IsIndoor() ||
            first->GetBuilding() != second->GetBuilding())
        {
            Fail(m_oneBuilding, " needs ", a.getName(), " and ", b.getName(), " in one building");
        }
    }
}

void
ModelNeeds::CheckLikeEnds(const LossEnd& a, const LossEnd& b) const
{
    if (!m_mastAndTerminal.empty())
    {
        Fail(m_mastAndTerminal,
             " with EnforceParameterRanges would abort between ",
             a.getName(),
             " and ",
             b.getName(),
             "; give it as DirectLossModel");
    }
}

void
ModelNeeds::CheckFullDuplex() const
{
    Require(
        m_otherRadios.empty(),
        m_otherRadios,
        " is for other radios; a full-duplex channel adds the paths by way of its own surfaces");
}

void
ModelNeeds::CheckWrapAround() const
{
    for (const std::string& model : {m_buildingInfo, m_geocentric})
    {
        Require(model.empty(),
                model,
                " cannot be combined with WrapAround, as its surroundings do not repeat");
    }
}

bool
ModelNeeds::IsRandom() const
{
    return m_random;
}

bool
IsTimeVarying(Ptr<PropagationLossModel> chain)
{
    return chain &&
           (IsA(chain, "ns3::JakesPropagationLossModel") || IsTimeVarying(chain->GetNext()));
}

double
ToGain(const PropagationLossModel& model, const LossEnd& a, const LossEnd& b, double gainDb)
{
    const double gain = FromDb(gainDb);
    if (!std::isfinite(gainDb) || !std::isfinite(gain))
    {
        Fail(model.GetInstanceTypeId().GetName(),
             " gives a gain of ",
             gainDb,
             " dB between ",
             a.getName(),
             " and ",
             b.getName(),
             "; that link is outside its range of validity");
    }
    return gain;
}

} // namespace ns3::irsfd::internal
