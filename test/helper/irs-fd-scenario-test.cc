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

const Suite SUITE("irs-fd-scenario",
                  {{"an antenna has its pattern", AntennaHasItsPattern},
                   {"links follow the reports", LinksFollowTheReports},
                   {"sectors share their links", SectorsShareTheirLinks},
                   {"what is out of range is named", OutOfRangeIsNamed}});

} // namespace

} // namespace ns3::irsfd::test::scenario_suite
