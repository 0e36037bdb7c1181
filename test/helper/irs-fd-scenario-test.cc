// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/irs-fd-indoors.h"
#include "ns3/irs-fd-scenario-helper.h"
#include "ns3/mobility-model.h"

namespace ns3::irsfd::test::scenario_suite
{

namespace
{

void
AntennaHasItsPattern()
{
    const auto arrays = CreateObjectWithAttributes<IrsFdArrays>("Pattern",
                                                                StringValue("3gpp"),
                                                                "Bearing",
                                                                DoubleValue(90));
    const auto toward = [](double azimuthDeg, double belowDeg) {
        const double level = std::cos(belowDeg * PI / 180);
        return Vector(1e4 * level * std::cos(azimuthDeg * PI / 180),
                      1e4 * level * std::sin(azimuthDeg * PI / 180),
                      -1e4 * std::sin(belowDeg * PI / 180));
    };
    IRS_FD_EXPECT_NEAR(ToDb(arrays->GetGain(toward(90, 0))), 8, 1e-9);
    IRS_FD_EXPECT_NEAR(ToDb(arrays->GetGain(toward(122.5, 0))), 5, 1e-9);
    IRS_FD_EXPECT_NEAR(ToDb(arrays->GetGain(toward(-90, 0))), -22, 1e-9);
    arrays->SetAttribute("ColumnElements", UintegerValue(10));
    arrays->SetAttribute("Tilt", DoubleValue(12));
    IRS_FD_EXPECT_NEAR(ToDb(arrays->GetGain(toward(90, 12))),
                       18 - 12 * std::pow(12.0 / 65, 2),
                       1e-9);
    // The sum over the elements, which the near field uses, tends to the closed form.
    for (const double belowDeg : {-40.0, 0.0, 12.0, 17.0, 60.0})
    {
        const Vector far = toward(70, belowDeg);
        IRS_FD_EXPECT_NEAR(std::norm(arrays->GetNearField(far, 0.075)) / arrays->GetGain(far),
                           1,
                           1e-2);
    }

    arrays->SetAttribute("Rows", UintegerValue(2));
    const std::vector<Vector> places = arrays->GetTxOffsets(0.1);
    IRS_FD_EXPECT(places.size() == 8);
    IRS_FD_EXPECT_NEAR(places[1].x - places[0].x, 0.05, 1e-12);
    IRS_FD_EXPECT_NEAR(places[4].z - places[0].z, 0.5, 1e-12);
    arrays->SetAttribute("Rows", UintegerValue(3));
    IRS_FD_EXPECT_ERROR(arrays->Validate(), "Rows");
}

/// Isotropic cells under a scenario, at 4 GHz.
struct Town
{
    explicit Town(const std::string& scenario)
    {
        channel->SetAttribute("Scenario", StringValue(scenario));
        channel->SetAttribute("Frequency", DoubleValue(4e9));
        channel->AssignStreams(0);
    }

    void AddCell(const Vector& position) const
    {
        channel->AddCell(CreateNodeAt(position), CreateObject<IrsFdArrays>());
    }

    Ptr<IrsFdChannel> channel = IrsFdHelper().GetChannel();
};

void
LinksFollowTheReports()
{
    // Pairs of masts and pairs of users, far from all the others.
    constexpr uint32_t PAIRS = 150;
    const Town town("uma");
    for (uint32_t n = 0; n < PAIRS; ++n)
    {
        town.AddCell({0, 1e4 * n, 25});
        town.AddCell({400, 1e4 * n, 25});
        town.channel->AddTerminal(CreateNodeAt({10, 1e4 * n, 1.5}));
        town.channel->AddTerminal(CreateNodeAt({20, 1e4 * n, 1.5}));
    }
    double nearDb = 0;
    double pairDb = 0;
    double ripple = 0;
    uint32_t mastsInSight = 0;
    const double sightDb = -28 - 22 * std::log10(400) - 20 * std::log10(4);
    for (uint32_t n = 0; n < PAIRS; ++n)
    {
        const double gain = town.channel->GetMeanGain(2 * n, 2 * n);
        nearDb += ToDb(gain) / PAIRS;
        ripple += (town.channel->GetBsToTerminals(2 * n, {2 * n})[0].array().abs2() / gain - 1)
                      .square()
                      .mean() /
                  PAIRS;
        pairDb +=
            ToDb(std::norm(town.channel->GetTerminalsToTerminals({2 * n}, {2 * n + 1})[0](0))) /
            PAIRS;
        mastsInSight +=
            ToDb(town.channel->GetBsToBs(2 * n, 2 * n + 1)[0].cwiseAbs2().mean()) > sightDb - 8.5
                ? 1
                : 0;
    }
    // Within 18 m all are in sight, where the Rician factor is 9 dB.
    IRS_FD_EXPECT_NEAR(nearDb, -28 - 22 * std::log10(std::hypot(10, 23.5)) - 20 * std::log10(4), 1);
    IRS_FD_EXPECT_NEAR(pairDb, -32.4 - 21 - 20 * std::log10(4) - 0.5, 1.2);
    IRS_FD_EXPECT_NEAR(ripple, (1 + 2 * FromDb(9)) / std::pow(1 + FromDb(9), 2), 0.04);
    IRS_FD_EXPECT_BETWEEN(mastsInSight, 0.66 * PAIRS, 0.86 * PAIRS);
}

void
SectorsShareTheirLinks()
{
    const Town town("umi");
    town.AddCell({0, 0, 10});
    town.AddCell({0, 0, 10});
    const Ptr<Node> user = CreateNodeAt({80, 0, 4.5});
    user->AggregateObject(CreateObject<IrsFdIndoors>());
    town.channel->AddTerminal(user);
    IRS_FD_EXPECT(town.channel->GetMeanGain(0, 0) == town.channel->GetMeanGain(1, 0));
    IRS_FD_EXPECT_NEAR(ToDb(town.channel->GetBsToBs(0, 1)[0].cwiseAbs2().mean()), -100, 1);
    // 30% of glass at 2.8 dB and 70% of concrete at 21 dB, and 10 m of rooms.
    IRS_FD_EXPECT_NEAR(user->GetObject<IrsFdIndoors>()->GetLossDb(4e9, 0), 5 + 7.88 + 5, 0.01);
}

void
OutOfRangeIsNamed()
{
    const Town low("uma");
    low.AddCell({0, 0, 3});
    IRS_FD_EXPECT_ERROR(low.channel->Validate(), "height of 3", "uma");
    const Town high("umi");
    high.AddCell({0, 0, 10});
    high.channel->AddTerminal(CreateNodeAt({50, 0, 30}));
    IRS_FD_EXPECT_ERROR(high.channel->Validate(), "terminal 0", "22.5");
    const Town fast("indoor-office");
    fast.channel->SetAttribute("Frequency", DoubleValue(140e9));
    IRS_FD_EXPECT_ERROR(fast.channel->Validate(), "Frequency", "140");
    IRS_FD_EXPECT_ERROR(IrsFdScenarioHelper("rma"), "rma");
}

void
OnlyMacroMastsMostlySeeEachOther()
{
    // At 200 m, table 7.4.2-1 gives umi a line of sight with probability 0.094.
    constexpr uint32_t PAIRS = 200;
    const Town town("umi");
    for (uint32_t n = 0; n < PAIRS; ++n)
    {
        town.AddCell({0, 1e4 * n, 10});
        town.AddCell({200, 1e4 * n, 10});
    }
    const double sightDb = -32.4 - 21 * std::log10(200) - 20 * std::log10(4);
    uint32_t strong = 0;
    for (uint32_t n = 0; n < PAIRS; ++n)
    {
        strong +=
            ToDb(town.channel->GetBsToBs(2 * n, 2 * n + 1)[0].cwiseAbs2().mean()) > sightDb - 8 ? 1
                                                                                                : 0;
    }
    // Shadowing lifts a tenth of the others as high.
    IRS_FD_EXPECT_BETWEEN(strong, 0.08 * PAIRS, 0.3 * PAIRS);
}

void
SectorsFaceNeighbouringSites()
{
    IrsFdHelper helper;
    IrsFdScenarioHelper scenario("UMa");
    scenario.layout.surfaceM.reset();
    scenario.Install(helper, {}, 0);
    for (uint32_t sector = 0; sector < 3; ++sector)
    {
        double best = 0;
        for (uint32_t cell = 3; cell < 21; cell += 3)
        {
            const Vector site = helper.GetChannel()
                                    ->GetBaseStation(cell)
                                    ->GetObject<MobilityModel>()
                                    ->GetPosition();
            best = std::max(best,
                            helper.GetChannel()->GetArrays(sector)->GetGain({site.x, site.y, 0}));
        }
        IRS_FD_EXPECT_NEAR(ToDb(best), 8, 1e-9);
    }
}

/// Walk a scenario's users for a while, and look at each of them often.
void
Walk(const IrsFdScenarioHelper& scenario,
     double speedMps,
     const std::function<void(const Vector&)>& look)
{
    const NodeContainer users = scenario.CreateTerminals(2, 0, speedMps);
    for (int step = 0; step < 300; ++step)
    {
        Simulator::Stop(Seconds(0.5));
        Simulator::Run();
        for (auto user = users.Begin(); user != users.End(); ++user)
        {
            const auto mobility = (*user)->GetObject<MobilityModel>();
            IRS_FD_EXPECT_NEAR(mobility->GetVelocity().GetLength(), speedMps, 1e-9);
            look(mobility->GetPosition());
        }
    }
    Simulator::Run(); // They do not keep it going
    Simulator::Destroy();
}

void
UsersStayInTheHall()
{
    double offCentre = 0;
    double looks = 0;
    Walk(IrsFdScenarioHelper("indoor-office"), 3, [&](const Vector& at) {
        IRS_FD_EXPECT(std::abs(at.x) <= 60 && std::abs(at.y) <= 25 && at.z == 1);
        offCentre += std::abs(at.y) / 25;
        ++looks;
    });
    IRS_FD_EXPECT_NEAR(offCentre / looks, 0.5, 0.03); // They stay uniform
}

void
UsersKeepTheirDistanceFromMasts()
{
    for (const bool wrapped : {false, true})
    {
        const Context context("wrapped ", wrapped);
        IrsFdScenarioHelper scenario("uma");
        scenario.layout.wrapAround = wrapped;
        double nearestM = INFINITY;
        double farthestM = 0;
        Walk(scenario, 20, [&](const Vector& at) {
            // The sites and their copies are the points of a triangular lattice.
            const double row = std::round(at.y / (250 * std::sqrt(3.0)));
            const double x = std::remainder(at.x - 250 * row, 500);
            nearestM = std::min(nearestM, std::hypot(x, at.y - row * 250 * std::sqrt(3.0)));
            farthestM = std::max(farthestM, std::hypot(at.x, at.y));
        });
        IRS_FD_EXPECT_BETWEEN(nearestM, 35, 37);
        // The farthest corner of seven hexagons is sqrt(7 / 3) spacings out.
        IRS_FD_EXPECT(wrapped == (farthestM > 500 * std::sqrt(7.0 / 3)));
    }
}

void
LeavingTheRangeIsNamed()
{
    const Town town("umi");
    town.AddCell({0, 0, 10});
    town.channel->AddTerminal(CreateNodeAt({50, 0, 20}, {0, 0, 2}));
    IRS_FD_EXPECT(town.channel->GetMeanGain(0, 0) > 0);
    Simulator::Stop(Seconds(2));
    Simulator::Run();
    IRS_FD_EXPECT_ERROR(town.channel->GetMeanGain(0, 0), "terminal 0", "height of 24");
}

const Suite SUITE("irs-fd-scenario",
                  {{"an antenna has its pattern", AntennaHasItsPattern},
                   {"links follow the reports", LinksFollowTheReports},
                   {"sectors share their links", SectorsShareTheirLinks},
                   {"only macro masts mostly see each other", OnlyMacroMastsMostlySeeEachOther},
                   {"sectors face neighbouring sites", SectorsFaceNeighbouringSites},
                   {"users stay in the hall", UsersStayInTheHall},
                   {"users keep their distance from masts", UsersKeepTheirDistanceFromMasts},
                   {"leaving the range is named", LeavingTheRangeIsNamed},
                   {"what is out of range is named", OutOfRangeIsNamed}});

} // namespace

} // namespace ns3::irsfd::test::scenario_suite
