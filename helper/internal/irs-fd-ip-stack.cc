// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-ip-stack.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-generator.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/irs-fd-error.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::irsfd::internal
{

namespace
{

/// ns-3 starts a node's stack and queue discs with the node, so it misses those that come later.
void
StartLateParts(Ptr<NetDevice> device)
{
    const Ptr<Node> node = device->GetNode();
    if (!node->IsInitialized())
    {
        return;
    }
    node->Initialize();
    const auto control = node->GetObject<TrafficControlLayer>();
    control->ScanDevices();
    if (const Ptr<QueueDisc> disc = control->GetRootQueueDiscOnDevice(device))
    {
        disc->Initialize();
    }
}

} // namespace

bool
InstallStack(Ptr<Node> node)
{
    if (node->GetObject<Ipv4>())
    {
        return false;
    }
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(Ipv4StaticRoutingHelper());
    internet.Install(node);
    return true;
}

bool
IsTaken(Ipv4Address address)
{
    // Some versions of ns-3 answer the opposite of the question. Nothing has the broadcast address.
    return Ipv4AddressGenerator::IsAddressAllocated(address) !=
           Ipv4AddressGenerator::IsAddressAllocated(Ipv4Address::GetBroadcast());
}

void
RequireSubnet(Ipv4Address network, Ipv4Mask mask)
{
    const uint32_t hosts = mask.GetInverse();
    Require(mask.Get() != 0 && hosts >= 3 && (hosts & (hosts + 1)) == 0 &&
                (network.Get() & hosts) == 0,
            network,
            " with the mask ",
            mask,
            " is not a subnet; give its first address, and a mask from /1 to /30");
}

void
AssignAddresses(const NetDeviceContainer& devices, Ipv4Address network, Ipv4Mask mask)
{
    std::vector<Ipv4Address> hosts;
    for (uint32_t host = 1; hosts.size() < devices.GetN(); ++host)
    {
        Require(host < mask.GetInverse(),
                "the subnet ",
                network,
                "/",
                mask.GetPrefixLength(),
                " has only ",
                hosts.size(),
                " free addresses for ",
                devices.GetN(),
                " devices");
        if (!IsTaken(Ipv4Address(network.Get() + host)))
        {
            hosts.emplace_back(host);
        }
    }
    for (uint32_t n = 0; n < devices.GetN(); ++n)
    {
        Ipv4AddressHelper(network, mask, hosts[n]).Assign(devices.Get(n));
        StartLateParts(devices.Get(n));
    }
}

} // namespace ns3::irsfd::internal
