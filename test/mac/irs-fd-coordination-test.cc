// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/irs-fd-rates.h"

namespace ns3::irsfd::test::coordination_suite
{

namespace
{

constexpr const char* PRICING = "ns3::irsfd::IrsFdPricingCoordinator";

/// Saturated cells in a row, each with one DL and one UL user.
void
AddRow(Network& network, uint32_t cells, double spacingM)
{
    network.SetSize(2, 16, -80);
    for (uint32_t cell = 0; cell < cells; ++cell)
    {
        network.AddCell({{12, 9, 1}, {-11, -8, 1}}, {spacingM * cell, 0, 0});
        network.Saturate(2 * cell, DL);
        network.Saturate(2 * cell + 1, UL);
    }
}

/// Runs whatever a test gives it.
class Scripted : public IrsFdCoordinator
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::irsfd::test::Scripted")
                                .SetParent<IrsFdCoordinator>()
                                .AddConstructor<Scripted>();
        return tid;
    }

    static void Install(Network& network,
                        std::function<void(JointFrame&)> body,
                        Time delay = Time())
    {
        network.helper.SetCoordinator(GetTypeId().GetName(), "BackhaulDelay", TimeValue(delay));
        AddRow(network, 3, 40);
        network.helper.GetChannel()->GetObject<Scripted>()->m_body = std::move(body);
    }

    void Coordinate(JointFrame& frame) override
    {
        m_body(frame);
    }

  private:
    std::function<void(JointFrame&)> m_body;
};

/// A user too weak for any block falls silent after it was announced.
void
NoteSilence(std::set<uint64_t>* frames, const FrameReport& report)
{
    if (report.dl.at(0).attempt == 0 || report.ul.at(0).attempt == 0)
    {
        frames->insert(report.frame);
    }
}

void
AnnouncedInterferenceIsExact()
{
    // The PHY finds every link between the cells by itself, so this checks all the messages.
    for (const uint32_t subBands : {1, 3})
    {
        Network network;
        network.helper.GetChannel()->SetAttribute("SubBands", UintegerValue(subBands));
        network.helper.SetSurfaceAttribute("ElementGain", DoubleValue(10));
        network.helper.SetBsPhyAttribute("TxEvm", DoubleValue(subBands > 1 ? 0.03 : 0));
        Scripted::Install(network, [](JointFrame& frame) {
            for (size_t cell = 0; cell < frame.GetNCells(); ++cell)
            {
                Problem loud = frame.Pose(cell);
                loud.fullPower = true;
                frame.Publish(cell, frame.GetSolver(cell).Solve(loud));
            }
        });
        std::set<uint64_t> changedFrames;
        for (const auto& cell : network.cells)
        {
            cell->TraceConnectWithoutContext("Frame",
                                             MakeBoundCallback(&NoteSilence, &changedFrames));
        }
        network.Run(0.008);
        int blocks = 0;
        for (const FrameReport& frame : network.frames)
        {
            IRS_FD_EXPECT(frame.backhaulBits > 0);
            if (changedFrames.count(frame.frame) > 0)
            {
                continue;
            }
            for (const UserReport& user : {frame.dl.at(0), frame.ul.at(0)})
            {
                blocks += user.attempt;
                IRS_FD_EXPECT_NEAR(ToDb(user.sinr / user.predictedSinr), 0, 1e-3);
            }
        }
        IRS_FD_EXPECT(blocks >= 8);
    }
}

void
CostIsTheNeighboursLoss()
{
    // Under fixed plans, one cell's cost is the slope of the others' WSR in its power.
    Network network;
    network.helper.SetSurfaceAttribute("ElementGain", DoubleValue(10));
    int checks = 0;
    Scripted::Install(network, [&checks](JointFrame& frame) {
        std::vector<Solution> plans;
        for (size_t cell = 0; cell < 3; ++cell)
        {
            Problem loud = frame.Pose(cell);
            loud.fullPower = true;
            plans.push_back({frame.GetSolver(cell).Solve(loud).allocation, {}});
            frame.Publish(cell, plans.back());
        }
        const auto getOthersWsr = [&] {
            return Evaluate(frame.Pose(1), plans[1].allocation).wsr +
                   Evaluate(frame.Pose(2), plans[2].allocation).wsr;
        };
        const double before = getOthersWsr();
        frame.Publish(1, plans[1]);
        frame.Publish(2, plans[2]);
        const double cost = Evaluate(frame.Pose(0), plans[0].allocation).cost;
        constexpr double CUT = 1e-4;
        plans[0].allocation.precoders[0] *= std::sqrt(1 - CUT);
        plans[0].allocation.ulPowersW *= 1 - CUT;
        frame.Publish(0, plans[0]);
        IRS_FD_EXPECT_NEAR((getOthersWsr() - before) / (CUT * cost), 1, 1e-3);
        ++checks;
    });
    network.Run(0.002);
    IRS_FD_EXPECT(checks >= 2);
}

void
DelayHoldsPricesBack()
{
    Network network;
    std::vector<bool> priced;
    Scripted::Install(
        network,
        [&priced](JointFrame& frame) {
            priced.push_back(frame.Pose(2).surroundings.at(0).victims.size() > 0);
            IRS_FD_EXPECT(frame.GetRole(2).informed == priced.back());
        },
        MicroSeconds(4500));
    network.Run(0.008);
    // Frame 0's word takes five frames, and frame 6 is the next of its turn.
    IRS_FD_EXPECT(std::find(priced.begin(), priced.end(), true) - priced.begin() == 6);
    network.ExpectConservation();
}

void
LoneCellsPlanAsEver()
{
    const auto run = [](uint32_t cells, bool joint) {
        Network network;
        if (joint)
        {
            network.helper.SetCoordinator(PRICING);
        }
        AddRow(network, cells, 2e4);
        network.Run(0.01);
        std::vector<double> sinrs;
        for (const FrameReport& frame : network.frames)
        {
            sinrs.insert(sinrs.end(), {frame.dl.at(0).sinr, frame.ul.at(0).sinr});
            IRS_FD_EXPECT(frame.backhaulBits == 0);
        }
        return sinrs;
    };
    IRS_FD_EXPECT(run(1, true).size() >= 20);
    IRS_FD_EXPECT(run(1, true) == run(1, false));
    IRS_FD_EXPECT(run(3, true) == run(3, false));
}

void
NeighboursAreBounded()
{
    const auto getBits = [](uint32_t cells, uint32_t most) {
        Network network;
        network.helper.SetCoordinator(PRICING, "MaxNeighbours", UintegerValue(most));
        network.helper.SetBaseStationAttribute("FullDuplex", BooleanValue(false));
        AddRow(network, cells, 150);
        network.Run(0.0005);
        return network.frames.at(0).backhaulBits;
    };
    // In each of three rounds, a neighbour is told one named price and one named power.
    constexpr uint64_t PER_NEIGHBOUR = uint64_t{3} * 4 * 16;
    IRS_FD_EXPECT(getBits(8, 0) == 0);
    IRS_FD_EXPECT(getBits(2, 6) == PER_NEIGHBOUR);
    IRS_FD_EXPECT(getBits(4, 6) == 3 * PER_NEIGHBOUR);
    IRS_FD_EXPECT_BETWEEN(getBits(8, 2), PER_NEIGHBOUR, 2 * PER_NEIGHBOUR);
}

void
SenderBesideAnotherCellsUserWaits()
{
    // One place for two UL users. The first is nearer its own cell, but 1 m from the other's user.
    const auto countClashes = [](bool joint) {
        Network network;
        network.helper.SetScheduler("ns3::irsfd::IrsFdWeightedSumRateScheduler");
        if (joint)
        {
            network.helper.SetCoordinator(PRICING);
        }
        network.helper.GetChannel()->SetAttribute("InterCellExponent", DoubleValue(8));
        network.helper.GetChannel()->SetAttribute("RicianFactor", DoubleValue(40));
        network.SetSize(1, 0, -150);
        network.AddCell({{20, 0, 1}, {-26, 0, 1}});
        network.AddCell({{-19, 0, 1}}, {40, 0, 0});
        network.Saturate(0, UL);
        network.Saturate(1, UL);
        network.Saturate(2, DL);
        network.Run(0.04);
        return std::count_if(network.frames.begin(),
                             network.frames.end(),
                             [&](const FrameReport& frame) {
                                 return frame.frame % 2 == 0 &&
                                        frame.ul.at(0).nodeId ==
                                            network.terminals[0]->GetNode()->GetId();
                             });
    };
    IRS_FD_EXPECT_BETWEEN(countClashes(false), 19, 21);
    IRS_FD_EXPECT_BETWEEN(countClashes(true), 0, 7);
}

class Mute : public Solver
{
    Solution DoSolve(const Problem& problem, const Allocation* /* start */) override
    {
        return {Allocation::Silent(problem), {}};
    }
};

void
MisuseIsNamed()
{
    static const bool registered =
        (RegisterSolver("mute", [](const SolverOptions&) { return std::make_unique<Mute>(); }),
         true);
    IRS_FD_EXPECT(registered);
    for (const char* solver : {"sca", "element-wise", "mute"})
    {
        Network network;
        network.helper.SetCoordinator(PRICING);
        network.helper.SetOptimizerAttribute("Solver", StringValue(solver));
        AddRow(network, 2, 40);
        IRS_FD_EXPECT_ERROR(network.helper.SetCoordinator(PRICING), "before installing");
        IRS_FD_EXPECT_ERROR(network.Run(0.001), solver, "prices");
    }
    {
        Network network;
        Scripted::Install(network, [](JointFrame& frame) { frame.Pose(3); });
        IRS_FD_EXPECT_ERROR(network.Run(0.001), "cell 3");
    }
    Network network;
    Scripted::Install(network, [](JointFrame& frame) {
        Allocation loud = Allocation::Silent(frame.Pose(0));
        loud.ulPowersW[0] = 100;
        frame.Publish(0, {loud, {}});
    });
    IRS_FD_EXPECT_ERROR(network.Run(0.001), "over its budget");
}

const Suite SUITE("irs-fd-coordination",
                  {{"announced interference is exact", AnnouncedInterferenceIsExact},
                   {"a cost is what the neighbours lose", CostIsTheNeighboursLoss},
                   {"a delay holds prices back", DelayHoldsPricesBack},
                   {"lone cells plan as ever", LoneCellsPlanAsEver},
                   {"neighbours are bounded", NeighboursAreBounded},
                   {"a sender beside a user of another cell waits",
                    SenderBesideAnotherCellsUserWaits},
                   {"misuse is named", MisuseIsNamed}});

} // namespace

} // namespace ns3::irsfd::test::coordination_suite
