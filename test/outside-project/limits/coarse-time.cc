// SPDX-License-Identifier: GPL-2.0-only

// At a resolution of a millisecond, a Poisson load keeps its rate and a delay spread is refused.

#include "ns3/irs-fd-module.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;

int
main()
{
    Time::SetResolution(Time::MS);
    IrsFdHelper helper;
    const auto nodes = IrsFdDeploymentHelper{1, 0}.CreateNodes(0);
    const NetDeviceContainer devices = helper.Install(nodes.baseStation, {}, nodes.dlUsers);
    IrsFdTrafficHelper traffic(devices, Time(), Seconds(1), 10);
    const IrsFdMeter& meter = traffic.AddPoissonUdp(devices.Get(0), devices.Get(1), 50);
    Simulator::Stop(Seconds(1));
    Simulator::Run();
    const double offeredMbps = meter.GetOfferedMbps();
    std::cout << offeredMbps << " of 50 Mbit/s offered\n";

    std::string refusal;
    try
    {
        helper.GetChannel()->SetAttribute("SubBands", UintegerValue(4));
        helper.GetChannel()->Validate();
    }
    catch (const Error& error)
    {
        refusal = error.what();
    }
    Simulator::Destroy();
    return std::abs(offeredMbps - 50) < 3 && refusal.find("DelaySpread") != std::string::npos ? 0
                                                                                              : 1;
}
