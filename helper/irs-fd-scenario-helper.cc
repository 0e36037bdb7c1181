// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-scenario-helper.h"

#include "../model/common/detail/irs-fd-names.h"
#include "../model/simulator/detail/irs-fd-checks.h"
#include "internal/irs-fd-enclosure.h"
#include "internal/irs-fd-nodes.h"

#include "ns3/boolean.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/irs-fd-indoors.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::irsfd
{

using namespace internal;

namespace
{

constexpr uint32_t OFFICE_SITES = 12;
constexpr double HALL_HALF_LENGTH = 3;   ///< In spacings
constexpr double HALL_HALF_WIDTH = 1.25; ///< Likewise
constexpr double SURFACE_GAP_M = 0.6; ///< In front of the antennas, and by default above them too
constexpr double ARRAY_SEPARATION_M = 0.5;

Vector
GetHeading(double azimuthRad, double lengthM)
{
    return {lengthM * std::cos(azimuthRad), lengthM * std::sin(azimuthRad), 0};
}

/// Put four in five of a town's users into a building. Returns the user's height.
double
DrawHeightM(UniformRandomVariable& random, Node& node)
{
    constexpr double STREET_M = 1.5;
    if (random.GetValue(0, 1) >= 0.8)
    {
        return STREET_M;
    }
    const double oneDepthM = random.GetValue(0, 25);
    const double depthM = std::min(oneDepthM, random.GetValue(0, 25));
    node.AggregateObject(
        CreateObjectWithAttributes<IrsFdIndoors>("Depth",
                                                 DoubleValue(depthM),
                                                 "HighLoss",
                                                 BooleanValue(random.GetValue(0, 1) < 0.5)));
    const uint32_t floors = random.GetInteger(4, 8);
    return STREET_M + 3 * random.GetInteger(0, floors - 1);
}

Enclosure
MakeHall(double spacingM)
{
    const double lengthM = HALL_HALF_LENGTH * spacingM;
    const double widthM = HALL_HALF_WIDTH * spacingM;
    return {{{lengthM, 0, 0}, {-lengthM, 0, 0}, {0, widthM, 0}, {0, -widthM, 0}}, {Vector()}, 0};
}

/// @param sites none if the grid wraps around
Enclosure
MakeTown(std::vector<Vector> sites, double spacingM, double nearestM)
{
    Enclosure town{{}, std::move(sites), nearestM};
    for (int edge = 0; edge < 6; ++edge)
    {
        town.edgesM.push_back(GetHeading(edge * PI / 3, spacingM / 2));
    }
    return town;
}

} // namespace

IrsFdScenarioHelper::IrsFdScenarioHelper(const std::string& scenario)
    : m_scenario(FoldCase(scenario)),
      m_indoors(m_scenario == "indoor-office")
{
    Require(m_indoors || m_scenario == "uma" || m_scenario == "umi",
            "unknown scenario '",
            scenario,
            "'; use uma, umi or indoor-office");
    layout = m_indoors             ? Layout{OFFICE_SITES, 3, 20, false, 3, {}}
             : m_scenario == "uma" ? Layout{7, 3, 500, true, 25, {}}
                                   : Layout{7, 3, 200, true, 10, {}};
    layout.surfaceM = layout.baseStationM + SURFACE_GAP_M;
}

IrsFdScenarioHelper::Radio
IrsFdScenarioHelper::GetRadio() const
{
    Radio radio;
    radio.bsPowerDbm = m_indoors ? 24 : (m_scenario == "uma" ? 49 : 44);
    radio.tiltDeg = m_indoors ? 20 : 12;
    radio.columnElements = layout.sectors > 1 ? radio.columnElements : 1;
    return radio;
}

void
IrsFdScenarioHelper::Configure(IrsFdHelper& helper) const
{
    const Radio radio = GetRadio();
    helper.SetBsPhyAttribute("TxPower", DoubleValue(radio.bsPowerDbm));
    helper.SetBsPhyAttribute("NoiseFigure", DoubleValue(radio.bsNoiseFigureDb));
    helper.SetTerminalPhyAttribute("NoiseFigure", DoubleValue(radio.terminalNoiseFigureDb));
    helper.SetArraysAttribute("ColumnElements", UintegerValue(radio.columnElements));
    helper.SetArraysAttribute("Tilt", DoubleValue(radio.tiltDeg));
    helper.GetChannel()->SetAttributeFailSafe("LineOfSight", StringValue("geometry"));
}

IrsFdHexGridHelper
IrsFdScenarioHelper::MakeGrid() const
{
    Require(layout.sectors == 1 || layout.sectors == 3,
            "a site has 1 or 3 sectors, not ",
            layout.sectors);
    Require(!m_indoors || layout.sites == OFFICE_SITES,
            "scenario indoor-office has 12 sites, which make 12 or 36 cells");
    Require(!m_indoors || !layout.wrapAround,
            "scenario indoor-office has walls, and no wrapAround");
    IrsFdHexGridHelper grid(layout.sites, layout.spacingM);
    grid.SetWrapAround(layout.wrapAround);
    return grid;
}

std::vector<Vector>
IrsFdScenarioHelper::GetSites() const
{
    const IrsFdHexGridHelper grid = MakeGrid();
    std::vector<Vector> sites(layout.sites);
    for (uint32_t n = 0; n < layout.sites; ++n)
    {
        sites[n] =
            m_indoors
                ? Vector((n % 6 - 2.5) * layout.spacingM, (n < 6 ? -0.5 : 0.5) * layout.spacingM, 0)
                : grid.GetCentre(n);
    }
    return sites;
}

NodeContainer
IrsFdScenarioHelper::CreateTerminals(uint32_t perCell, int64_t stream, double speedMps) const
{
    RequireRange("a scenario's number of terminals in a cell",
                 perCell,
                 0,
                 IrsFdBsNetDevice::MAX_TERMINALS);
    RequireRange("a scenario's terminal speed (m/s)", speedMps, 0, MAX_SPEED_MPS);
    const double nearestM = m_scenario == "uma" ? 35 : 10;
    Require(m_indoors || layout.spacingM > 4 * nearestM,
            "scenario ",
            m_scenario,
            " needs a spacing of more than ",
            4 * nearestM,
            " m");
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(stream);
    const auto drawOffset = [&] {
        while (true)
        {
            const double x = random->GetValue(-1, 1) * layout.spacingM;
            const double y = random->GetValue(-1, 1) * layout.spacingM;
            const bool inHexagon =
                std::max(2 * std::abs(x), std::abs(x) + std::sqrt(3.0) * std::abs(y)) <=
                layout.spacingM;
            if (m_indoors || (inHexagon && std::hypot(x, y) >= nearestM))
            {
                return Vector(x, y, 0);
            }
        }
    };

    const std::vector<Vector> sites = GetSites();
    const double cells = 1.0 * layout.sites * layout.sectors;
    RequireNetworkSize(cells, cells * perCell);
    const auto enclosure = std::make_shared<const Enclosure>(
        m_indoors ? MakeHall(layout.spacingM)
                  : MakeTown(layout.wrapAround ? std::vector<Vector>() : sites,
                             layout.spacingM,
                             nearestM));
    NodeContainer nodes;
    for (const Vector& site : sites)
    {
        for (uint32_t n = 0; n < perCell * layout.sectors; ++n)
        {
            const auto node = CreateObject<Node>();
            const Vector offset = drawOffset();
            const Vector position =
                m_indoors ? Vector(HALL_HALF_LENGTH * offset.x, HALL_HALF_WIDTH * offset.y, 1)
                          : site + offset + Vector(0, 0, DrawHeightM(*random, *node));
            const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
            mobility->SetPosition(position);
            mobility->SetVelocity(GetHeading(random->GetValue(0, 2 * PI), speedMps));
            KeepInside(mobility, m_indoors ? Vector() : site, enclosure);
            node->AggregateObject(mobility);
            nodes.Add(node);
        }
    }
    return nodes;
}

IrsFdHexGridHelper::Devices
IrsFdScenarioHelper::Install(IrsFdHelper& helper,
                             const NodeContainer& terminals,
                             int64_t stream) const
{
    const Ptr<IrsFdChannel> channel = helper.GetChannel();
    Require(channel->SetAttributeFailSafe("Scenario", StringValue(m_scenario)),
            "a scenario needs an IrsFdGeometricChannel");
    const std::vector<Vector> sites = GetSites();
    RequireNetworkSize(1.0 * layout.sites * layout.sectors, terminals.GetN());
    channel->SetAttribute("SiteDistance", DoubleValue(layout.spacingM));
    channel->SetAttribute("WrapAround", VectorValue(MakeGrid().GetWrapStep()));
    helper.SetArraysAttribute("Pattern", StringValue(layout.sectors > 1 ? "3gpp" : "isotropic"));
    helper.SetArraysAttribute("Separation", VectorValue(Vector(0, 0, ARRAY_SEPARATION_M)));

    IrsFdHexGridHelper::Devices devices;
    for (const Vector& site : sites)
    {
        for (uint32_t sector = 0; sector < layout.sectors; ++sector)
        {
            // In a town each sector faces a neighbouring site, and the grid has one along x.
            const double bearingDeg = (m_indoors ? 30 : 0) + 120 * sector;
            const VectorValue sideways(GetHeading((bearingDeg + 90) * PI / 180, 1));
            helper.SetArraysAttribute("Bearing", DoubleValue(bearingDeg));
            helper.SetArraysAttribute("Axis", sideways);
            helper.SetSurfaceAttribute("Axis", sideways);
            const Ptr<Node> baseStation = CreateStillNode(site + Vector(0, 0, layout.baseStationM));
            NodeContainer surfaces;
            if (layout.surfaceM)
            {
                surfaces.Add(CreateStillNode(site +
                                             GetHeading(bearingDeg * PI / 180, SURFACE_GAP_M) +
                                             Vector(0, 0, *layout.surfaceM)));
            }
            devices.baseStations.Add(helper.InstallBaseStation(baseStation, surfaces));
        }
    }
    devices.terminals = helper.InstallTerminals(terminals);
    IrsFdHelper::AssignStreams(devices.baseStations, stream);
    IrsFdHelper::AttachToStrongest(devices.terminals, devices.baseStations);
    return devices;
}

} // namespace ns3::irsfd
