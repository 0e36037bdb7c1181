// SPDX-License-Identifier: GPL-2.0-only

// Seven saturated cells on the public helpers alone. It prints each user's goodput.

// [begin]
#include "ns3/core-module.h"
#include "ns3/irs-fd-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::irsfd;

int
main(int argc, char* argv[])
{
    Time stop = Seconds(0.2);
    CommandLine commandLine(__FILE__);
    commandLine.AddValue("stop", "Simulated time; its first fifth is a warm-up", stop);
    commandLine.Parse(argc, argv);

    // Seven cells 60 m apart, with four users dropped in each.
    IrsFdHelper helper;
    IrsFdTrafficHelper::SetNetworkDefaults(*helper.GetChannel());
    const IrsFdHexGridHelper grid(7, 60);
    const auto [cells, terminals] = grid.Install(helper, grid.CreateTerminals(4, 0), 100);

    // Even users receive, and odd ones send.
    IrsFdTrafficHelper traffic({cells, terminals}, stop / 5, stop, 200);
    std::vector<const IrsFdMeter*> meters;
    for (uint32_t n = 0; n < terminals.GetN(); ++n)
    {
        const auto user = DynamicCast<IrsFdTerminalNetDevice>(terminals.Get(n));
        meters.push_back(n % 2 == 0 ? &traffic.AddSaturatingUdp(user->GetBaseStation(), user)
                                    : &traffic.AddSaturatingUdp(user, user->GetBaseStation()));
    }

    Simulator::Stop(stop);
    Simulator::Run();
    for (size_t n = 0; n < meters.size(); ++n)
    {
        std::cout << "user " << n << (n % 2 == 0 ? " receives " : " sends ")
                  << meters[n]->GetGoodputMbps() << " Mbit/s\n";
    }
    Simulator::Destroy();
    return 0;
}
