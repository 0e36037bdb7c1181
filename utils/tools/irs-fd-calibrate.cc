// SPDX-License-Identifier: GPL-2.0-only

// The large-scale calibration drop of TR 38.901, clause 7.8.1, through the module's own channel.
//
//     irs-fd-calibrate --scenario=umi --frequencyHz=30e9 --json=result.json

#include "common/irs-fd-flags.h"
#include "common/irs-fd-output.h"

#include "ns3/double.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-scenario-helper.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

/// One entry for each user.
struct Drop
{
    std::vector<double> couplingGainDb; ///< To its serving cell, with the antenna's gain
    std::vector<double> sinrDb;         ///< With every cell at full power, and no fast fading
};

Drop
MakeDrop(const std::string& name, double frequencyHz, uint32_t usersPerCell)
{
    IrsFdScenarioHelper scenario(name);
    const bool town = name != "indoor-office";
    scenario.layout.sites = town ? 19 : scenario.layout.sites;
    scenario.layout.surfaceM.reset();

    IrsFdHelper helper;
    scenario.Configure(helper);
    const Ptr<IrsFdChannel> channel = helper.GetChannel();
    channel->SetAttribute("Frequency", DoubleValue(frequencyHz));
    // Above 6 GHz the drop has a wider band, and less power in a town.
    if (frequencyHz > 6e9)
    {
        channel->SetAttribute("Bandwidth", DoubleValue(100e6));
        helper.SetBsPhyAttribute("TxPower",
                                 DoubleValue(town ? 35 : scenario.GetRadio().bsPowerDbm));
    }
    helper.SetArraysAttribute("TxAntennas", UintegerValue(1));
    helper.SetArraysAttribute("RxAntennas", UintegerValue(1));
    helper.SetBaseStationAttribute("MaxTerminals", UintegerValue(4 * usersPerCell + 100));
    const auto [cells, terminals] =
        scenario.Install(helper, scenario.CreateTerminals(usersPerCell, 0), 1);

    const double powerW = DynamicCast<IrsFdNetDevice>(cells.Get(0))->GetPhy()->GetMaxPowerW();
    Drop drop;
    for (uint32_t n = 0; n < terminals.GetN(); ++n)
    {
        const auto terminal = DynamicCast<IrsFdTerminalNetDevice>(terminals.Get(n));
        const uint32_t serving = terminal->GetBaseStation()->GetCellId();
        double disturbanceW = terminal->GetPhy()->GetNoiseW();
        for (uint32_t cell = 0; cell < cells.GetN(); ++cell)
        {
            disturbanceW += cell == serving
                                ? 0
                                : powerW * channel->GetMeanGain(cell, terminal->GetTerminalId());
        }
        const double gain = channel->GetMeanGain(serving, terminal->GetTerminalId());
        drop.couplingGainDb.push_back(ToDb(gain));
        drop.sinrDb.push_back(ToDb(powerW * gain / disturbanceW));
    }
    Simulator::Destroy();
    return drop;
}

Table
Summarize(Drop drop)
{
    std::sort(drop.couplingGainDb.begin(), drop.couplingGainDb.end());
    std::sort(drop.sinrDb.begin(), drop.sinrDb.end());
    Table table{{{"Percentile", "Coupling gain dB", "SINR dB"}}};
    for (const size_t percent : {5, 25, 50, 75, 95})
    {
        const size_t place = percent * drop.sinrDb.size() / 100;
        table.rows.push_back({std::to_string(percent),
                              Fixed(drop.couplingGainDb[place], 1),
                              Fixed(drop.sinrDb[place], 1)});
    }
    return table;
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        std::string scenario = "uma";
        double frequencyHz = 6e9;
        uint32_t users = 200;
        std::string jsonPath;
        Flags flags(__FILE__, "Make the large-scale calibration drop of 3GPP TR 38.901.");
        flags.Add("scenario", "The deployment", &scenario, {"uma", "umi", "indoor-office"});
        flags.Add("frequencyHz", "Carrier frequency", &frequencyHz);
        flags.Add("users", "Users for each sector", &users);
        flags.Add("json", "A file to write the results to", &jsonPath);
        flags.Parse(argc, argv);
        Require(users >= 1 && users <= 1000, "--users=", users, ": use a value from 1 to 1000");

        JsonFile json(jsonPath);
        const Drop drop = MakeDrop(scenario, frequencyHz, users);
        json.Set("couplingGainDb", drop.couplingGainDb).Set("sinrDb", drop.sinrDb).Commit();
        GetReportStream({jsonPath}) << Summarize(drop);
    });
}
