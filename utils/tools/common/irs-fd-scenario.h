// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SCENARIO_H
#define IRS_FD_SCENARIO_H

#include "irs-fd-settings.h"

#include "ns3/irs-fd-deployment-helper.h"
#include "ns3/irs-fd-handover.h"
#include "ns3/irs-fd-helper.h"
#include "ns3/irs-fd-json.h"
#include "ns3/irs-fd-statistics.h"
#include "ns3/irs-fd-traffic-helper.h"

namespace ns3::irsfd::tools
{

/// The single-antenna cell that the programs set beside the paper's, with its two users apart.
constexpr const char* SISO_APART =
    "--txAntennas=1 --rxAntennas=1 --dlUsers=1 --ulUsers=1 --elements=400 --siDb=-55 --ulX=-15";

// Far enough apart that no part's streams depend on how many another takes.
constexpr int64_t DEPLOYMENT_STREAM = 0;
constexpr int64_t DEVICE_STREAM = 1000000;
constexpr int64_t TRAFFIC_STREAM = 2000000;
constexpr int64_t CORE_STREAM = 3000000;

/// Apply the settings, and return a helper for the cells that they describe.
IrsFdHelper MakeHelper(const Settings& settings);

IrsFdDeploymentHelper MakeDeployment(const Settings& settings);

/// Installed cells, and the one flow of each terminal.
struct Network
{
    NetDeviceContainer baseStations;
    NetDeviceContainer terminals;
    std::vector<Direction> directions; ///< Of each terminal
    Ptr<IrsFdChannel> channel;
    Ptr<NetDevice> gateway{}; ///< Where flows end if terminals roam; else they end at the cells
    Ptr<IrsFdHandover> handover{}; ///< Likewise

    /// All the devices that flows pass.
    NetDeviceContainer GetEnds() const;
};

/// One cell, with its DL users first. A channel file, if named, gives the links and the sizes.
Network BuildCell(const Settings& settings, const std::string& replayPath = "");

/// Traffic on a network, and what it measures after the warm-up.
struct Measurement
{
    Measurement(const Settings& settings, const Network& network);

    /// Start each terminal's flow as the settings describe it.
    void AddFlows(const Settings& settings, const Network& network);

    /// Run the simulation until the events at the stop time are done.
    void Run() const;

    /// The sum of the meters of one direction.
    IrsFdMeter Sum(Direction direction) const;

    /// Write the users' perceived throughput, if they had files, and the use of the resources.
    void WriteUse(JsonFile& json, std::ostream& out) const;

    Time warmUp;
    Time stop;
    IrsFdTrafficHelper traffic;
    std::vector<std::pair<Direction, const IrsFdMeter*>> flows;
    std::deque<IrsFdStatistics> cells;
};

/// Measure a cell on so many drops of its users. Each RngRun has drops of its own.
void RunDrops(const Settings& settings,
              uint32_t drops,
              const std::function<void(const Measurement&)>& read);

} // namespace ns3::irsfd::tools

#endif // IRS_FD_SCENARIO_H
