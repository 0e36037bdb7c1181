// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-grid-scenario.h"

#include "ns3/boolean.h"
#include "ns3/irs-fd-core-helper.h"
#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-hex-grid-helper.h"
#include "ns3/uinteger.h"

namespace ns3::irsfd::examples
{

void
Grid::AddFlags(Flags& flags, Settings& settings)
{
    flags.Add("cells", "Cells in the grid; the numbers of users are for each", &cells);
    flags.Add("spacing", "Distance between neighbouring base stations, m", &spacingM);
    flags.Add("halfDuplexCells",
              "Cells that are half duplex whatever the others are, such as 1,3,5",
              &halfDuplexCells);
    settings.Set("--dlUsers=10 --ulUsers=10");
    settings.AddFlags(
        flags,
        {Settings::CELL, Settings::SOLVER, Settings::RADIO, Settings::FLOWS, Settings::NETWORK});
}

Network
Grid::Build(const Settings& settings) const
{
    constexpr uint32_t MAX_USERS = 100000; // At some tens of kilobytes each, more would not fit
    IrsFdHelper helper = MakeHelper(settings);
    const uint32_t dlUsers = settings.Get<uint32_t>("dlUsers");
    const uint32_t perCell = dlUsers + settings.Get<uint32_t>("ulUsers");
    Require(1.0 * perCell * cells <= MAX_USERS,
            "--cells times --dlUsers plus --ulUsers must be at most ",
            MAX_USERS);
    IrsFdTrafficHelper::SetNetworkDefaults(*helper.GetChannel());

    // Under shadowing a cell may win more terminals than were dropped in it.
    UintegerValue room;
    CreateObject<IrsFdBsNetDevice>()->GetAttribute("MaxTerminals", room);
    room.Set(std::clamp<uint64_t>(2 * perCell, room.Get(), IrsFdBsNetDevice::MAX_TERMINALS));
    helper.SetBaseStationAttribute("MaxTerminals", room);

    IrsFdHexGridHelper::Heights heights;
    heights.surfaceM =
        settings.Is("irs", "none") ? std::nullopt : std::optional(settings.Get("surfaceHeight"));
    IrsFdHexGridHelper layout(cells, spacingM);
    layout.SetHeights(heights);
    layout.SetWrapAround(settings.Get<bool>("wrapAround"));
    layout.SetRoaming(settings.Get<bool>("handover"));
    Require(settings.Is("coordination", "joint") || settings.Get("backhaulDelay") == 0,
            "--backhaulDelay needs --coordination=joint");
    if (settings.Is("coordination", "joint"))
    {
        helper.SetCoordinator("ns3::irsfd::IrsFdPricingCoordinator");
    }
    const auto nodes = layout.CreateTerminals(perCell, DEPLOYMENT_STREAM, settings.Get("speed"));
    const auto [baseStations, terminals] = layout.Install(helper, nodes, DEVICE_STREAM);
    for (const uint32_t cell : halfDuplexCells)
    {
        Require(cell < cells,
                "--halfDuplexCells names cell ",
                cell,
                ", but the last is ",
                cells - 1);
        baseStations.Get(cell)->SetAttribute("FullDuplex", BooleanValue(false));
    }
    Network network{baseStations, terminals, {}, helper.GetChannel()};
    for (uint32_t n = 0; n < terminals.GetN(); ++n)
    {
        network.directions.push_back(n % perCell < dlUsers ? Direction::DOWNLINK
                                                           : Direction::UPLINK);
    }
    if (settings.Get<bool>("handover"))
    {
        const IrsFdCoreHelper core(baseStations, terminals);
        core.AssignStreams(CORE_STREAM);
        network.gateway = core.GetGateway();
        network.handover = CreateObject<IrsFdHandover>();
        network.handover->Install(baseStations, terminals);
    }
    return network;
}

} // namespace ns3::irsfd::examples
