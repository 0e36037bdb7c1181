// SPDX-License-Identifier: GPL-2.0-only

// Several cells on one channel, and several surfaces in one cell, at packet level.

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/irs-fd-statistics.h"

namespace ns3::irsfd::test::cells_suite
{
namespace
{

const std::vector<Vector> APART{{25, 0, 1}, {-15, 0, 1}};

/// Without fading, every gain follows from the distance alone.
void
RemoveFading()
{
    Config::SetDefault("ns3::irsfd::IrsFdGeometricChannel::RicianFactor", DoubleValue(150));
    Config::SetDefault("ns3::irsfd::IrsFdGeometricChannel::LineOfSight", StringValue("geometry"));
    Config::SetDefault("ns3::irsfd::IrsFdArrays::LoopRicianFactor", DoubleValue(150));
}

/// Even terminals receive and odd ones send.
void
SaturateAll(Network& network)
{
    for (uint32_t user = 0; user < network.terminals.size(); ++user)
    {
        network.Saturate(user, user % 2 == 0 ? DL : UL);
    }
}

std::vector<double>
RunCellsAt(const std::vector<Vector>& origins)
{
    RemoveFading();
    Network network;
    network.SetSize(1, 400, -55);
    for (const Vector& origin : origins)
    {
        network.AddCell(APART, origin);
    }
    SaturateAll(network);
    network.Run(0.1);
    std::vector<double> totals;
    totals.reserve(origins.size());
    for (uint32_t cell = 0; cell < origins.size(); ++cell)
    {
        totals.push_back(network.GetMbps(2 * cell, DL) + network.GetMbps(2 * cell + 1, UL));
    }
    return totals;
}

void
DistantCellsEachMatchASingleOne()
{
    const double alone = RunCellsAt({{}}).at(0);
    IRS_FD_EXPECT(alone > 15);
    for (const double total : RunCellsAt({{}, {0, 1e6, 0}}))
    {
        IRS_FD_EXPECT_NEAR(total / alone, 1, 0.01);
    }
    IRS_FD_EXPECT(RunCellsAt({{}, {0, 60, 0}}).at(0) < 0.8 * alone);
}

void
CloseCellsMatchAnInterferenceBudget()
{
    RemoveFading();
    Config::SetDefault("ns3::irsfd::IrsFdGeometricChannel::InterCellExponent", DoubleValue(3));
    Network network;
    network.SetSize(1, 0, -100);
    network.helper.SetOptimizerAttribute("FullPower", BooleanValue(true));
    const Vector origin(60, 0, 0);
    network.AddCell(APART);
    network.AddCell(APART, origin);
    SaturateAll(network);
    network.Run(0);

    const auto gain = [](const Vector& a, const Vector& b, double exponent = 3.6) {
        return std::pow(SPEED_OF_LIGHT_MPS / 2.4e9 / (4 * PI), 2) *
               std::pow(CalculateDistance(a, b), -exponent);
    };
    const Vector bs(0, 0, 3);
    const Vector& dl = APART[0];
    const Vector& ul = APART[1];
    const double dlSinr = BS_SNR * gain(bs, dl) /
                          (1 + TERMINAL_SNR * (gain(ul, dl) + gain(ul + origin, dl)) +
                           BS_SNR * gain(bs + origin, dl));
    const double ulSinr =
        TERMINAL_SNR * gain(ul, bs) /
        (1 + BS_SNR * (1e-10 + gain(bs + origin, bs, 3)) + TERMINAL_SNR * gain(ul + origin, bs));
    IRS_FD_EXPECT_NEAR(ToDb(network.frames.at(0).dl.at(0).sinr), ToDb(dlSinr), 0.01);
    IRS_FD_EXPECT_NEAR(ToDb(network.frames.at(0).ul.at(0).sinr), ToDb(ulSinr), 0.01);

    // At first it knew nothing of its neighbour. It learns from what it measures.
    IRS_FD_EXPECT(network.frames[0].ul[0].predictedSinr > 2 * ulSinr);
    network.Run(0.1);
    IRS_FD_EXPECT_NEAR(ToDb(network.frames.back().dl.at(0).predictedSinr), ToDb(dlSinr), 0.1);
    IRS_FD_EXPECT_NEAR(ToDb(network.frames.back().ul.at(0).predictedSinr), ToDb(ulSinr), 0.1);
    network.ExpectConservation();
}

void
FullAndHalfDuplexCellsWorkSideBySide()
{
    Network network;
    network.SetSize(2, 20, -90);
    network.AddCell(APART);
    network.helper.SetBaseStationAttribute("FullDuplex", BooleanValue(false));
    network.AddCell(APART, {0, 150, 0});
    const IrsFdStatistics full(network.cells[0], Seconds(0.1));
    const IrsFdStatistics half(network.cells[1], Seconds(0.1));
    SaturateAll(network);
    network.Run(0.5);
    IRS_FD_EXPECT(full.GetFullDuplexShare() > 0.5 && half.GetFullDuplexShare() == 0);
    IRS_FD_EXPECT_BETWEEN(full.GetFirstTryBler(), 0, 0.15);
    IRS_FD_EXPECT_BETWEEN(half.GetFirstTryBler(), 0, 0.15);
    for (const uint32_t user : {0, 1, 2, 3})
    {
        IRS_FD_EXPECT(network.GetMbps(user, user % 2 == 0 ? DL : UL) > 0.5);
    }
    network.ExpectConservation();
}

void
TwoHalvesOfASurfaceMatchTheWhole()
{
    const double whole = RunCellsAt({{}}).at(0);
    Network network;
    network.SetSize(1, 200, -55);
    const double offsetM = 10 * SPEED_OF_LIGHT_MPS / 2.4e9 / 2;
    const Ptr<Node> baseStation = CreateNodeAt({0, 0, 3});
    const NodeContainer halves(CreateNodeAt({-offsetM, 0, 5.5}), CreateNodeAt({offsetM, 0, 5.5}));
    network.Adopt(
        network.helper.Install(baseStation,
                               halves,
                               NodeContainer(CreateNodeAt(APART[0]), CreateNodeAt(APART[1]))));
    SaturateAll(network);
    network.Run(0.1);
    IRS_FD_EXPECT(network.frames.back().allocation.reflection.size() == 400);
    IRS_FD_EXPECT_NEAR((network.GetMbps(0, DL) + network.GetMbps(1, UL)) / whole, 1, 0.02);
}

void
AMovingTerminalIsHandedOver()
{
    Network network;
    network.SetSize(1, 0, -100);
    network.AddCell({{10, 0, 1}}, {}, {200, 0, 0});
    network.AddCell({}, {50, 0, 0});
    NetDeviceContainer cells(network.cells[0]);
    cells.Add(network.cells[1]);
    network.Saturate(0, DL);
    for (const uint32_t strongest : {0, 1})
    {
        network.Run(0.06);
        IrsFdHelper::AttachToStrongest(NetDeviceContainer(network.terminals[0]), cells);
        IRS_FD_EXPECT(network.terminals[0]->GetBaseStation() == network.cells[strongest]);
    }
    network.Restart();
    network.Run(0.02);
    IRS_FD_EXPECT(network.frames.empty() && network.GetMbps(0, DL) > 1 && network.txDrops == 0);
    network.ExpectConservation();
}

void
PullSecondTerminal(Network* network, const FrameReport& report)
{
    if (report.frame == 5)
    {
        network->cells[1]->Detach(network->terminals[1]);
        network->cells[0]->Attach(network->terminals[1]);
    }
}

void
AFrameTraceCanHandOverAnyCellsTerminal()
{
    Network network;
    network.SetSize(2, 0, -100);
    network.AddCell({{10, 0, 1}});
    network.AddCell({{-30, 0, 1}}, {50, 0, 0});
    network.cells[0]->TraceConnectWithoutContext("Frame",
                                                 MakeBoundCallback(&PullSecondTerminal, &network));
    network.Saturate(0, DL);
    network.Saturate(1, DL);
    network.Run(0.02);
    IRS_FD_EXPECT(network.frames.at(5).dl.size() == 1 && network.frames.back().dl.size() == 2);
    network.ExpectConservation();
}

void
MistakesBetweenCellsAreNamed()
{
    Network network;
    network.helper.SetBaseStationAttribute("MaxTerminals", UintegerValue(1));
    network.AddCell(APART);
    network.AddCell({}, {100, 0, 0});
    IRS_FD_EXPECT_ERROR(network.cells[0]->Attach(network.terminals[0]), "already attached");
    IRS_FD_EXPECT_ERROR(network.cells[1]->Attach(network.terminals[0]), "already attached");
    IRS_FD_EXPECT_ERROR(network.cells[1]->Detach(network.terminals[0]), "not attached");
    network.cells[0]->Detach(network.terminals[0]);
    network.cells[0]->Detach(network.terminals[1]);
    IRS_FD_EXPECT(!network.Send(0, UL, Create<Packet>(10)) && network.txDrops == 1);
    network.cells[1]->Attach(network.terminals[0]);
    IRS_FD_EXPECT_ERROR(network.cells[1]->Attach(network.terminals[1]), "MaxTerminals");

    const Ptr<Node> taken = network.helper.GetChannel()->GetSurfaces(0).at(0)->GetObject<Node>();
    IRS_FD_EXPECT_ERROR(network.helper.InstallBaseStation(CreateNodeAt({0, 99, 3}), taken),
                        "surface",
                        "cell");
    const auto elsewhere = IrsFdHelper().InstallBaseStation(CreateNodeAt({0, 9, 3}), {});
    IRS_FD_EXPECT_ERROR(elsewhere->Attach(network.terminals[1]), "same channel");
}

const Suite SUITE(
    "irs-fd-cells",
    {{"distant cells each match a single one", DistantCellsEachMatchASingleOne},
     {"close cells match an interference budget", CloseCellsMatchAnInterferenceBudget},
     {"full- and half-duplex cells work side by side", FullAndHalfDuplexCellsWorkSideBySide},
     {"two halves of a surface match the whole", TwoHalvesOfASurfaceMatchTheWhole},
     {"a moving terminal is handed over", AMovingTerminalIsHandedOver},
     {"a Frame trace can hand over any cell's terminal", AFrameTraceCanHandOverAnyCellsTerminal},
     {"mistakes between cells are named", MistakesBetweenCellsAreNamed}});

} // namespace
} // namespace ns3::irsfd::test::cells_suite
