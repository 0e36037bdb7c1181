// SPDX-License-Identifier: GPL-2.0-only

// The hexagonal grid: where its cells and terminals are, and which cell serves whom.

#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-hex-grid-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <array>

namespace ns3::irsfd::test::hex_grid_suite
{
namespace
{

constexpr double SPACING_M = 50;

Vector
GetPosition(Ptr<Object> node)
{
    return node->GetObject<MobilityModel>()->GetPosition();
}

/// A cell's hexagon is the area nearer to it than to any other cell of an endless grid.
uint32_t
FindNearestCell(const Vector& position)
{
    constexpr uint32_t CELLS = 37;
    static const IrsFdHexGridHelper GRID(CELLS, SPACING_M);
    uint32_t nearest = 0;
    for (uint32_t cell = 1; cell < CELLS; ++cell)
    {
        if (CalculateDistance(position, GRID.GetCentre(cell)) <
            CalculateDistance(position, GRID.GetCentre(nearest)))
        {
            nearest = cell;
        }
    }
    return nearest;
}

Ptr<IrsFdBsNetDevice>
GetCellOf(Ptr<NetDevice> terminal)
{
    return DynamicCast<IrsFdTerminalNetDevice>(terminal)->GetBaseStation();
}

void
CellsFillRingsOfALattice()
{
    const IrsFdHexGridHelper grid(61, SPACING_M);
    for (uint32_t cell = 0; cell < 61; ++cell)
    {
        const Context context("cell ", cell);
        uint32_t neighbours = 0;
        for (uint32_t other = 0; other < 61; ++other)
        {
            const double distanceM = CalculateDistance(grid.GetCentre(cell), grid.GetCentre(other));
            IRS_FD_EXPECT(other == cell || distanceM > SPACING_M - 1e-9);
            neighbours += std::abs(distanceM - SPACING_M) < 1e-9 ? 1 : 0;
        }
        IRS_FD_EXPECT(cell < 37 ? neighbours == 6 : neighbours == 3 || neighbours == 4);
    }
    IRS_FD_EXPECT(grid.GetCentre(0).GetLength() == 0);
    IRS_FD_EXPECT_NEAR(CalculateDistance(grid.GetCentre(2), {25, 25 * std::sqrt(3), 0}), 0, 1e-9);
    IRS_FD_EXPECT_NEAR(CalculateDistance(grid.GetCentre(7), {100, 0, 0}), 0, 1e-9);
}

void
PositionsAreUniformOverTheCells()
{
    constexpr uint32_t CELLS = 5;
    constexpr int DRAWS = 30000;
    const IrsFdHexGridHelper grid(CELLS, SPACING_M);
    const Ptr<PositionAllocator> area = grid.CreatePositionAllocator();
    IRS_FD_EXPECT(area->AssignStreams(1) == 1);
    std::array<double, CELLS> cellShares{};
    std::array<double, 12> sectorShares{};
    double incircleShare = 0;
    double meanSquareM2 = 0;
    for (int draw = 0; draw < DRAWS; ++draw)
    {
        const Vector position = area->GetNext();
        const uint32_t cell = FindNearestCell(position);
        const Vector offset = position - grid.GetCentre(cell);
        const double radiusM = std::hypot(offset.x, offset.y);
        cellShares.at(cell) += 1.0 / DRAWS;
        sectorShares.at(static_cast<size_t>(6 + 6 * std::atan2(offset.y, offset.x) / PI)) +=
            1.0 / DRAWS;
        incircleShare += radiusM < SPACING_M / 2 ? 1.0 / DRAWS : 0;
        meanSquareM2 += radiusM * radiusM / DRAWS;
    }
    for (const double share : cellShares)
    {
        IRS_FD_EXPECT_NEAR(share, 1.0 / CELLS, 0.01);
    }
    for (const double share : sectorShares)
    {
        IRS_FD_EXPECT_NEAR(share, 1.0 / 12, 0.007);
    }
    IRS_FD_EXPECT_NEAR(incircleShare, PI / std::sqrt(12), 0.007);
    IRS_FD_EXPECT_NEAR(meanSquareM2 / (SPACING_M * SPACING_M), 5.0 / 36, 0.002);
}

void
AStreamFixesEachCellsDrop()
{
    const auto drop = [](uint32_t cells, int64_t stream) {
        return GetPosition(IrsFdHexGridHelper(cells, SPACING_M).CreateTerminals(3, stream).Get(5));
    };
    IRS_FD_EXPECT(CalculateDistance(drop(2, 10), drop(7, 10)) == 0);
    IRS_FD_EXPECT(CalculateDistance(drop(2, 10), drop(2, 20)) > 0);
}

void
WalkersKeepTheirSpeedAndTheirCell()
{
    const NodeContainer nodes = IrsFdHexGridHelper(7, SPACING_M).CreateTerminals(2, 0, 3);
    for (int step = 0; step < 50; ++step)
    {
        Simulator::Stop(Seconds(7));
        Simulator::Run();
        for (uint32_t n = 0; n < nodes.GetN(); ++n)
        {
            const auto walk = nodes.Get(n)->GetObject<MobilityModel>();
            IRS_FD_EXPECT(FindNearestCell(walk->GetPosition()) == n / 2);
            IRS_FD_EXPECT_NEAR(walk->GetVelocity().GetLength(), 3, 1e-9);
        }
    }
}

void
InstallBuildsCellsAndAttachesToTheNearest()
{
    IrsFdHexGridHelper grid(7, SPACING_M);
    grid.SetHeights({10, 12, 1.5});
    IrsFdHelper helper;
    const auto devices = grid.Install(helper, grid.CreateTerminals(5, 0), 100);
    IRS_FD_EXPECT(devices.baseStations.GetN() == 7 && devices.terminals.GetN() == 35);
    for (uint32_t n = 0; n < 35; ++n)
    {
        const uint32_t cell = n / 5;
        const Vector centre = grid.GetCentre(cell);
        const Vector station = GetPosition(devices.baseStations.Get(cell)->GetNode());
        const Vector surface = GetPosition(helper.GetChannel()->GetSurfaces(cell).at(0));
        IRS_FD_EXPECT(GetCellOf(devices.terminals.Get(n))->GetCellId() == cell);
        IRS_FD_EXPECT(GetPosition(devices.terminals.Get(n)->GetNode()).z == 1.5);
        IRS_FD_EXPECT(CalculateDistance(station, {centre.x, centre.y, 10}) == 0);
        IRS_FD_EXPECT(CalculateDistance(surface, {centre.x, centre.y, 12}) == 0);
    }

    grid.SetHeights({3, std::nullopt, 1});
    IrsFdHelper bare;
    grid.Install(bare, {}, 0);
    IRS_FD_EXPECT(bare.GetChannel()->GetSurfaces(6).empty());
}

void
UnderShadowingTheStrongestCellServes()
{
    const auto shadowing = CreateObject<RandomPropagationLossModel>();
    shadowing->SetAttribute("Variable", StringValue("ns3::NormalRandomVariable[Variance=64]"));
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    loss->SetNext(shadowing);
    IrsFdHelper helper;
    const Ptr<IrsFdChannel> channel = helper.GetChannel();
    channel->SetAttribute("DirectLossModel", PointerValue(loss));
    IrsFdHexGridHelper grid(7, SPACING_M);
    grid.SetHeights({3, std::nullopt, 1});
    const auto devices = grid.Install(helper, grid.CreateTerminals(5, 0), 100);
    Simulator::Stop(MilliSeconds(1));
    Simulator::Run();

    uint32_t awayFromHome = 0;
    for (uint32_t n = 0; n < 35; ++n)
    {
        const uint32_t serving = GetCellOf(devices.terminals.Get(n))->GetCellId();
        awayFromHome += serving != n / 5 ? 1 : 0;
        for (uint32_t cell = 0; cell < 7; ++cell)
        {
            IRS_FD_EXPECT(channel->GetMeanGain(serving, n) >= channel->GetMeanGain(cell, n));
        }
    }
    IRS_FD_EXPECT(awayFromHome > 3);
}

void
MistakesAreNamed()
{
    IRS_FD_EXPECT_ERROR(IrsFdHexGridHelper(0, 50), "number of cells");
    IRS_FD_EXPECT_ERROR(IrsFdHexGridHelper(4000000000, 50), "number of cells");
    IRS_FD_EXPECT_ERROR(IrsFdHexGridHelper(7, 0), "spacing");
    IRS_FD_EXPECT_ERROR(IrsFdHexGridHelper(7, NAN), "spacing");
    IrsFdHexGridHelper grid(2, SPACING_M);
    IRS_FD_EXPECT_ERROR(grid.SetHeights({3, NAN, 1}), "surface height");
    IRS_FD_EXPECT_ERROR(grid.CreatePositionAllocator(2), "no cell 2");
    IRS_FD_EXPECT_ERROR(grid.CreateTerminals(1, 0, -1), "speed");
    IrsFdHelper helper;
    helper.SetBaseStationAttribute("MaxTerminals", UintegerValue(2));
    IRS_FD_EXPECT_ERROR(grid.Install(helper, grid.CreateTerminals(3, 0), 9), "MaxTerminals");
    IrsFdHelper other;
    IRS_FD_EXPECT_ERROR(grid.Install(other, NodeContainer(CreateObject<Node>()), 9), "mobility");
}

const Suite SUITE("irs-fd-hex-grid",
                  {{"cells fill rings of a lattice", CellsFillRingsOfALattice},
                   {"positions are uniform over the cells", PositionsAreUniformOverTheCells},
                   {"a stream fixes each cell's drop", AStreamFixesEachCellsDrop},
                   {"walkers keep their speed and their cell", WalkersKeepTheirSpeedAndTheirCell},
                   {"Install builds cells and attaches to the nearest",
                    InstallBuildsCellsAndAttachesToTheNearest},
                   {"under shadowing the strongest cell serves",
                    UnderShadowingTheStrongestCellServes},
                   {"mistakes are named", MistakesAreNamed}});

} // namespace
} // namespace ns3::irsfd::test::hex_grid_suite
