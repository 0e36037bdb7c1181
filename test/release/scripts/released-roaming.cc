// SPDX-License-Identifier: GPL-2.0-only

// Vehicles download over TCP while they cross seven cells, under a coordinator of one's own.

#include "ns3/core-module.h"
#include "ns3/irs-fd-module.h"

using namespace ns3;
using namespace ns3::irsfd;

namespace
{

// [coordinator]
/// Each cell in turn plans once, under the prices of those before it, and sends at half power.
class PoliteCoordinator : public IrsFdCoordinator
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("PoliteCoordinator")
                                .SetParent<IrsFdCoordinator>()
                                .AddConstructor<PoliteCoordinator>();
        return tid;
    }

    void Coordinate(JointFrame& frame) override
    {
        for (size_t cell = 0; cell < frame.GetNCells(); ++cell)
        {
            Problem problem = frame.Pose(cell);
            problem.maxBsPowerW /= 2;
            frame.Publish(cell, frame.GetSolver(cell).Track(problem));
        }
    }
};

NS_OBJECT_ENSURE_REGISTERED(PoliteCoordinator);
// [end]

void
PrintHandover(uint32_t nodeId, uint32_t from, uint32_t to)
{
    std::cout << Simulator::Now().GetSeconds() << " s: node " << nodeId << " goes from cell "
              << from << " to cell " << to << '\n';
}

} // namespace

int
main(int argc, char* argv[])
{
    Time stop = Seconds(3);
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("stop", "Simulated time; its first fifth is a warm-up", stop);
    commandLine.Parse(argc, argv);

    IrsFdHelper helper;
    helper.GetChannel()->SetAttribute("Bandwidth", DoubleValue(2e6));
    helper.SetSurfaceAttribute("Elements", UintegerValue(40));
    IrsFdTrafficHelper::SetNetworkDefaults(*helper.GetChannel());
    helper.SetCoordinator("PoliteCoordinator");

    // [roaming]
    IrsFdHexGridHelper grid(7, 60);
    grid.SetWrapAround(true);
    grid.SetRoaming(true);
    const auto [cells, vehicles] = grid.Install(helper, grid.CreateTerminals(1, 0, 20), 100);

    const auto handover = CreateObject<IrsFdHandover>();
    handover->Install(cells, vehicles);
    handover->TraceConnectWithoutContext("Handover", MakeCallback(&PrintHandover));

    IrsFdCoreHelper core(cells, vehicles);
    const Ptr<NetDevice> server = core.AddRemoteHost(MilliSeconds(5));
    // [roamed]
    core.AssignStreams(200);

    IrsFdTrafficHelper traffic({{cells, vehicles}, server}, stop / 5, stop, 300);
    std::vector<const IrsFdMeter*> meters(vehicles.GetN());
    for (uint32_t n = 0; n < vehicles.GetN(); ++n)
    {
        meters[n] = &traffic.AddBulkTcp(server, vehicles.Get(n));
    }
    Simulator::Stop(stop);
    Simulator::Run();
    for (size_t n = 0; n < meters.size(); ++n)
    {
        std::cout << "vehicle " << n << " receives " << meters[n]->GetGoodputMbps() << " Mbit/s\n";
    }
    Simulator::Destroy();
    return 0;
}
