// SPDX-License-Identifier: GPL-2.0-only

// A surface beside an eNB of ns-3's own LTE serves a UE behind an obstacle.
//
//     irs-fd-lte --irs=none

#include "common/irs-fd-stock-radio.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/lte-enb-net-device.h"
#include "ns3/lte-helper.h"
#include "ns3/lte-spectrum-value-helper.h"
#include "ns3/point-to-point-epc-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/spectrum-channel.h"
#include "ns3/string.h"

using namespace ns3;
using namespace ns3::irsfd;
using namespace ns3::irsfd::tools;

namespace
{

/// A host on the far side of the core network.
Ptr<Node>
AddRemoteHost(Ptr<EpcHelper> core)
{
    const auto host = CreateObject<Node>();
    InternetStackHelper().Install(host);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("10Gbps"));
    Ipv4AddressHelper("1.0.0.0", "255.0.0.0").Assign(wire.Install(core->GetPgwNode(), host));
    Ipv4StaticRoutingHelper()
        .GetStaticRouting(host->GetObject<Ipv4>())
        ->AddNetworkRouteTo("7.0.0.0", "255.0.0.0", 1);
    return host;
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram([&] {
        StockRadioRun run;
        double obstacleDb = 35;
        Flags flags(__FILE__, "Put a surface under ns-3's LTE.");
        flags.Add("obstacleDb", "The obstacle's loss", &obstacleDb);
        run.AddFlags(flags);
        flags.Parse(argc, argv);
        JsonFile json(run.jsonPath);

        // An ordinary cell of 5 MHz, whose UE is offered more than it can take.
        const auto lte = CreateObject<LteHelper>();
        const auto core = CreateObject<PointToPointEpcHelper>();
        lte->SetEpcHelper(core);
        const NodeContainer nodes = CreateNodesAt({{0, 0, 10}, {300, 0, 1.5}});
        const Ptr<Node> enb = nodes.Get(0);
        const Ptr<Node> ue = nodes.Get(1);
        const NetDeviceContainer enbDevices = lte->InstallEnbDevice(enb);
        const NetDeviceContainer ueDevices = lte->InstallUeDevice(ue);
        InternetStackHelper().Install(ue);
        const Ipv4Address address = core->AssignUeIpv4Address(ueDevices).GetAddress(0);
        lte->Attach(ueDevices, enbDevices.Get(0));
        lte->AssignStreams(NetDeviceContainer(enbDevices, ueDevices), 100);
        run.AddFlow(AddRemoteHost(core), ue, address, 20);

        IrsFdSurfaceHelper surfaces;
        run.AddSurface(surfaces, {3, -4, 10}, 400);
        surfaces.GetController()->Serve(enb, ue);
        const auto cell = DynamicCast<LteEnbNetDevice>(enbDevices.Get(0));
        for (const auto& [channel, earfcn] :
             {std::pair(lte->GetDownlinkSpectrumChannel(), cell->GetDlEarfcn()),
              std::pair(lte->GetUplinkSpectrumChannel(), cell->GetUlEarfcn())})
        {
            channel->GetPropagationLossModel()->SetNext(MakeObstacle(enb, ue, obstacleDb));
            const double frequencyHz = LteSpectrumValueHelper::GetCarrierFrequency(earfcn);
            if (run.perBand)
            {
                surfaces.InstallPerBand(channel, frequencyHz);
            }
            else
            {
                surfaces.Install(channel, frequencyHz);
            }
        }
        run.Run(json);
    });
}
