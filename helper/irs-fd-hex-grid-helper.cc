// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-hex-grid-helper.h"

#include "../model/simulator/detail/irs-fd-checks.h"
#include "internal/irs-fd-nodes.h"

#include "ns3/irs-fd-error.h"

namespace ns3::irsfd
{

using namespace internal;

namespace
{

constexpr double MIN_SPACING_M = 1;

/// @return a level step in a direction given in sixths of a turn
Vector
GetStep(double lengthM, double sixths)
{
    return {lengthM * std::cos(sixths * PI / 3), lengthM * std::sin(sixths * PI / 3), 0};
}

/// Uniform positions over some hexagons of a grid.
class HexagonAllocator : public PositionAllocator
{
  public:
    HexagonAllocator(std::vector<Vector> centres, double spacingM, double heightM)
        : m_centres(std::move(centres)),
          m_radiusM(spacingM / std::sqrt(3.0)),
          m_heightM(heightM),
          m_random(CreateObject<UniformRandomVariable>())
    {
    }

    Vector GetNext() const override
    {
        // A hexagon is three rhombi, each spanned by the steps to two corners a third of a turn
        // apart.
        const uint32_t rhombus = m_random->GetInteger(0, 3 * m_centres.size() - 1);
        const double corner = 0.5 + 2 * (rhombus % 3);
        const Vector along = GetStep(m_random->GetValue(0, m_radiusM), corner);
        const Vector across = GetStep(m_random->GetValue(0, m_radiusM), corner + 2);
        return m_centres[rhombus / 3] + along + across + Vector(0, 0, m_heightM);
    }

    /// @return positions over other hexagons, from the same stream
    Ptr<PositionAllocator> Widen(std::vector<Vector> centres) const
    {
        const Ptr<HexagonAllocator> wider =
            CopyObject<HexagonAllocator>(Ptr<const HexagonAllocator>(this));
        wider->m_centres = std::move(centres);
        return wider;
    }

    int64_t AssignStreams(int64_t stream) override
    {
        m_random->SetStream(stream);
        return 1;
    }

  private:
    std::vector<Vector> m_centres;
    double m_radiusM; ///< From a centre to a corner
    double m_heightM;
    Ptr<UniformRandomVariable> m_random;
};

} // namespace

IrsFdHexGridHelper::IrsFdHexGridHelper(uint32_t cells, double spacingM)
    : m_spacingM(spacingM),
      m_centres(1)
{
    RequireRange("a grid's number of cells", cells, 1, MAX_CELLS);
    RequireRange("a grid's spacing (m)", spacingM, MIN_SPACING_M, MAX_LENGTH_M);
    for (uint32_t ring = 1; m_centres.size() < cells; ++ring)
    {
        for (uint32_t side = 0; side < 6; ++side)
        {
            for (uint32_t step = 0; step < ring; ++step)
            {
                m_centres.push_back(GetStep(ring * spacingM, side) +
                                    GetStep(step * spacingM, side + 2));
            }
        }
    }
    m_centres.resize(cells);
}

void
IrsFdHexGridHelper::SetHeights(const Heights& heights)
{
    RequireRange("a grid's base station height (m)", heights.baseStationM, 0, MAX_LENGTH_M);
    RequireRange("a grid's surface height (m)", heights.surfaceM.value_or(0), 0, MAX_LENGTH_M);
    RequireRange("a grid's terminal height (m)", heights.terminalM, 0, MAX_LENGTH_M);
    m_heights = heights;
}

void
IrsFdHexGridHelper::SetWrapAround(bool wrapAround)
{
    uint32_t rings = 1;
    while (3 * rings * (rings + 1) + 1 < m_centres.size())
    {
        ++rings;
    }
    Require(!wrapAround || 3 * rings * (rings + 1) + 1 == m_centres.size(),
            "wrapAround needs whole rings of 7, 19, 37 or more sites, not ",
            m_centres.size());
    m_wrapStepM = wrapAround ? GetStep((rings + 1) * m_spacingM, 0) + GetStep(rings * m_spacingM, 1)
                             : Vector();
}

Vector
IrsFdHexGridHelper::GetWrapStep() const
{
    return m_wrapStepM;
}

void
IrsFdHexGridHelper::SetRoaming(bool roaming)
{
    m_roaming = roaming;
}

Vector
IrsFdHexGridHelper::GetCentre(uint32_t cell) const
{
    Require(cell < m_centres.size(), "a grid of ", m_centres.size(), " cells has no cell ", cell);
    return m_centres[cell];
}

Ptr<PositionAllocator>
IrsFdHexGridHelper::CreatePositionAllocator(std::optional<uint32_t> cell) const
{
    return CreateObject<HexagonAllocator>(cell ? std::vector<Vector>{GetCentre(*cell)} : m_centres,
                                          m_spacingM,
                                          m_heights.terminalM);
}

NodeContainer
IrsFdHexGridHelper::CreateTerminals(uint32_t perCell, int64_t stream, double speedMps) const
{
    RequireRange("a grid's number of terminals in a cell",
                 perCell,
                 0,
                 IrsFdBsNetDevice::MAX_TERMINALS);
    RequireRange("a grid's terminal speed (m/s)", speedMps, 0, MAX_SPEED_MPS);
    const auto cells = static_cast<double>(m_centres.size());
    RequireNetworkSize(cells, cells * perCell);
    NodeContainer nodes;
    for (uint32_t cell = 0; cell < m_centres.size(); ++cell)
    {
        const Ptr<PositionAllocator> area = CreatePositionAllocator(cell);
        area->AssignStreams(stream + cell);
        const Ptr<PositionAllocator> range =
            m_roaming ? DynamicCast<HexagonAllocator>(area)->Widen(m_centres) : area;
        for (uint32_t n = 0; n < perCell; ++n)
        {
            nodes.Add(CreateNodeIn(area, speedMps, range));
        }
    }
    return nodes;
}

IrsFdHexGridHelper::Devices
IrsFdHexGridHelper::Install(IrsFdHelper& helper,
                            const NodeContainer& terminals,
                            int64_t stream) const
{
    RequireNetworkSize(static_cast<double>(m_centres.size()), terminals.GetN());
    if (m_wrapStepM.GetLength() > 0)
    {
        Require(helper.GetChannel()->SetAttributeFailSafe("WrapAround", VectorValue(m_wrapStepM)),
                "wrapAround needs an IrsFdGeometricChannel");
    }
    Devices devices;
    for (const Vector& centre : m_centres)
    {
        const Ptr<Node> baseStation =
            CreateStillNode(centre + Vector(0, 0, m_heights.baseStationM));
        NodeContainer surfaces;
        if (m_heights.surfaceM)
        {
            surfaces.Add(CreateStillNode(centre + Vector(0, 0, *m_heights.surfaceM)));
        }
        devices.baseStations.Add(helper.InstallBaseStation(baseStation, surfaces));
    }
    devices.terminals = helper.InstallTerminals(terminals);
    IrsFdHelper::AssignStreams(devices.baseStations, stream);
    IrsFdHelper::AttachToStrongest(devices.terminals, devices.baseStations);
    return devices;
}

} // namespace ns3::irsfd
