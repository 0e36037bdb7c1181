// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-network.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/irs-fd-traffic-helper.h"

namespace ns3::irsfd::test::traffic_suite
{

namespace
{

/// A base station and two terminals, each of which could carry 8 Mbit/s alone.
NetDeviceContainer
InstallCell(Network& network)
{
    network.Replay({MakeScalarChannel({255}, {255})});
    return network.devices;
}

void
LightLoadsArriveWhole()
{
    Network network;
    const NetDeviceContainer devices = InstallCell(network);
    IrsFdTrafficHelper traffic(devices, Seconds(0.1), Seconds(4.1), 50);
    const IrsFdMeter& steady =
        traffic.AddPeriodicUdp(devices.Get(0), devices.Get(1), MilliSeconds(10), 500);
    const IrsFdMeter& random = traffic.AddPoissonUdp(devices.Get(2), devices.Get(0), 1, 250);
    network.Run(4.1);
    IRS_FD_EXPECT_NEAR(steady.GetGoodputMbps(), 0.4, 0.002);
    IRS_FD_EXPECT_BETWEEN(steady.GetMeanDelayMs(), 1, 2);
    // Four standard deviations of a Poisson count of 2000
    IRS_FD_EXPECT_NEAR(random.GetOfferedMbps(), 1, 0.09);
    IRS_FD_EXPECT_NEAR(random.GetGoodputMbps(), random.GetOfferedMbps(), 0.005);
    IRS_FD_EXPECT(traffic.GetNDrops() == 0);
}

void
OwnStackAndAddressesAreKept()
{
    Network network;
    const NetDeviceContainer devices = InstallCell(network);
    InternetStackHelper().InstallAll();
    const auto addresses = Ipv4AddressHelper("192.168.1.0", "255.255.255.0").Assign(devices);
    IrsFdTrafficHelper traffic(devices, Seconds(0.1), Seconds(0.3), 50);
    const IrsFdMeter& meter = traffic.AddSaturatingUdp(devices.Get(0), devices.Get(1));
    network.Run(0.3);
    IRS_FD_EXPECT_BETWEEN(meter.GetGoodputMbps(), 7.6, 8);
    IRS_FD_EXPECT(addresses.Get(1).first->GetNAddresses(addresses.Get(1).second) == 1);
}

void
EndlessQueueIsNotSaturated()
{
    Network network;
    const NetDeviceContainer devices = InstallCell(network);
    DynamicCast<IrsFdNetDevice>(devices.Get(0))
        ->GetTxQueue()
        ->SetAttribute("MaxSize", QueueSizeValue(QueueSize("4000000000p")));
    IrsFdTrafficHelper traffic(devices, Seconds(0.1), Seconds(0.3), 50);
    IRS_FD_EXPECT_ERROR(
        (traffic.AddSaturatingUdp(devices.Get(0), devices.Get(1)), network.Run(0.3)),
        "MaxSize holds");
}

void
QuantilesAreWithinOnePercent()
{
    IrsFdMeter meter(TimeStep(-1), Seconds(1));
    IRS_FD_EXPECT(std::isnan(meter.GetDelayQuantileMs(0.5)));
    for (int delayMs = 1; delayMs <= 200; ++delayMs)
    {
        meter.AddDelay(MilliSeconds(delayMs));
    }
    IRS_FD_EXPECT_NEAR(meter.GetMeanDelayMs(), 100.5, 1e-9);
    IRS_FD_EXPECT_NEAR(meter.GetDelayQuantileMs(0.95), 190, 1.9);
}

void
BadFlowsAreNamed()
{
    Network network;
    const NetDeviceContainer devices = InstallCell(network);
    IRS_FD_EXPECT_ERROR(IrsFdTrafficHelper(devices, Seconds(1), Seconds(1), 0), "stop");
    IrsFdTrafficHelper traffic({devices.Get(0), NetDeviceContainer(devices.Get(1))},
                               Time(),
                               Seconds(1),
                               0);
    const Ptr<NetDevice> from = devices.Get(0);
    IRS_FD_EXPECT_ERROR(traffic.AddBulkTcp(from, devices.Get(2)), "devices");
    IRS_FD_EXPECT_ERROR(traffic.AddPoissonUdp(from, devices.Get(1), NAN), "load");
    IRS_FD_EXPECT_ERROR(traffic.AddPoissonUdp(from, devices.Get(1), 1, 0), "payload");
    IRS_FD_EXPECT_ERROR(traffic.AddPeriodicUdp(from, devices.Get(1), Time(), 9), "period");
    IRS_FD_EXPECT_ERROR(traffic.AddFiles(from, devices.Get(1), 1, 0), "file");
    IRS_FD_EXPECT_ERROR(traffic.AddFtp3(from, devices.Get(1), 1e4, 1), "files of 1 bytes", "limit");
    IRS_FD_EXPECT_ERROR(traffic.AddFiles(from, devices.Get(1), 1e4, 1), "limit");
    IRS_FD_EXPECT_ERROR(traffic.AddPoissonUdp(from, devices.Get(1), 1e9), "packets", "limit");
    IRS_FD_EXPECT_ERROR(traffic.AddPeriodicUdp(from, devices.Get(1), NanoSeconds(9), 9), "100 ns");
}

const Suite SUITE("irs-fd-traffic",
                  {{"light loads arrive whole", LightLoadsArriveWhole},
                   {"a script's own stack and addresses are kept", OwnStackAndAddressesAreKept},
                   {"an endless queue is not saturated", EndlessQueueIsNotSaturated},
                   {"quantiles are within one percent", QuantilesAreWithinOnePercent},
                   {"bad flows are named", BadFlowsAreNamed}});

} // namespace

} // namespace ns3::irsfd::test::traffic_suite
