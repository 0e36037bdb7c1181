// SPDX-License-Identifier: GPL-2.0-only

// A scheduler and a solver of one's own, defined in the script that uses them.

#include "ns3/core-module.h"
#include "ns3/irs-fd-module.h"
#include "ns3/mobility-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;

namespace
{

// [scheduler]
/// Weighs each flow by how long its oldest packet has waited.
class OldestFirstScheduler : public IrsFdScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("OldestFirstScheduler")
                                .SetParent<IrsFdScheduler>()
                                .AddConstructor<OldestFirstScheduler>();
        return tid;
    }

  protected:
    double GetWeight(const FlowState& flow) override
    {
        return 1e-3 + flow.delay.GetSeconds();
    }
};

NS_OBJECT_ENSURE_REGISTERED(OldestFirstScheduler);

// [solver]
/// Leaves the surface alone, points a beam at each DL user, and lets every UL user send at full
/// power.
class MatchedFilterSolver : public Solver
{
  protected:
    Solution DoSolve(const Problem& problem, const Allocation* /* start */) override
    {
        Allocation allocation = Allocation::Silent(problem);
        for (size_t band = 0; band < problem.bands.size() && !problem.dlUsers.empty(); ++band)
        {
            const EffectiveChannel channel = Combine(problem.bands[band], allocation.reflection);
            allocation.precoders[band] =
                channel.dl.adjoint() * (std::sqrt(problem.maxBsPowerW) / channel.dl.norm());
        }
        for (Eigen::Index l = 0; l < allocation.ulPowersW.size(); ++l)
        {
            allocation.ulPowersW[l] = problem.ulUsers[l].maxPowerW;
        }
        return {allocation, {}};
    }
};

// [end]

/// How long a solver takes to deliver a burst of packets each way, in ms.
double
Run(const std::string& solver)
{
    NodeContainer nodes(4);
    auto positions = CreateObject<ListPositionAllocator>();
    for (const Vector& position : {Vector(0, 0, 3), {0, 0, 5.5}, {25, 0, 1}, {-15, 0, 1}})
    {
        positions->Add(position);
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(positions);
    mobility.Install(nodes);

    // [use]
    IrsFdHelper helper;
    helper.SetScheduler("OldestFirstScheduler");
    helper.SetOptimizerAttribute("Solver", StringValue(solver));
    // [used]
    const NetDeviceContainer devices =
        helper.Install(nodes.Get(0), nodes.Get(1), NodeContainer(nodes.Get(2), nodes.Get(3)));
    IrsFdHelper::AssignStreams(devices, 0);

    constexpr uint16_t EXPERIMENTAL_ETHERTYPE = 0x88B5;
    for (int n = 0; n < 200; ++n)
    {
        devices.Get(0)->Send(Create<Packet>(1500),
                             devices.Get(1)->GetAddress(),
                             EXPERIMENTAL_ETHERTYPE);
        devices.Get(2)->Send(Create<Packet>(1500),
                             devices.Get(0)->GetAddress(),
                             EXPERIMENTAL_ETHERTYPE);
    }
    // The frame clock stops when the queues are empty, and so does the simulation.
    Simulator::Run();
    const double elapsedMs = 1e3 * Simulator::Now().GetSeconds();
    Simulator::Destroy();
    return elapsedMs;
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine(__FILE__).Parse(argc, argv);
    // [register]
    RegisterSolver("matched-filter",
                   [](const SolverOptions&) { return std::make_unique<MatchedFilterSolver>(); });
    // [registered]
    for (const char* solver : {"matched-filter", "fast"})
    {
        std::cout << solver << " delivers 200 packets each way in " << Run(solver) << " ms\n";
    }
    return 0;
}
