// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-core-helper.h"

#include "internal/irs-fd-gateway.h"

#include "ns3/arp-cache.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/irs-fd-error.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simple-channel.h"

namespace ns3::irsfd
{

namespace
{

/// Send all that has no other route by way of a neighbour.
void
RouteBy(Ptr<NetDevice> device, Ptr<NetDevice> neighbour)
{
    const auto ip = device->GetNode()->GetObject<Ipv4>();
    const Ptr<Ipv4StaticRouting> routing = Ipv4StaticRoutingHelper().GetStaticRouting(ip);
    Require(static_cast<bool>(routing),
            "IrsFdCoreHelper needs static routing in the stack of node ",
            device->GetNode()->GetId());
    routing->SetDefaultRoute(IrsFdCoreHelper::GetAddress(neighbour),
                             ip->GetInterfaceForDevice(device));
}

/// ARP would drop all but three of the packets that wait for it.
void
Introduce(Ptr<NetDevice> device, Ptr<NetDevice> neighbour)
{
    const auto ip = device->GetNode()->GetObject<Ipv4L3Protocol>();
    ArpCache::Entry* entry = ip->GetInterface(ip->GetInterfaceForDevice(device))
                                 ->GetArpCache()
                                 ->Add(IrsFdCoreHelper::GetAddress(neighbour));
    entry->SetMacAddress(neighbour->GetAddress());
    entry->MarkPermanent();
}

} // namespace

IrsFdCoreHelper::IrsFdCoreHelper(const NetDeviceContainer& baseStations,
                                 const NetDeviceContainer& terminals)
{
    Require(baseStations.GetN() > 0, "IrsFdCoreHelper needs a base station");
    for (auto device = baseStations.Begin(); device != baseStations.End(); ++device)
    {
        Require(static_cast<bool>(DynamicCast<IrsFdBsNetDevice>(*device)),
                "IrsFdCoreHelper's base stations must be IrsFdBsNetDevices");
    }
    for (auto device = terminals.Begin(); device != terminals.End(); ++device)
    {
        Require(static_cast<bool>(DynamicCast<IrsFdTerminalNetDevice>(*device)),
                "IrsFdCoreHelper's terminals must be IrsFdTerminalNetDevices");
        const auto ip = (*device)->GetNode()->GetObject<Ipv4>();
        Require(!ip || ip->GetInterfaceForDevice(*device) < 0,
                "the terminal on node ",
                (*device)->GetNode()->GetId(),
                " has an address already; IrsFdCoreHelper gives it one");
    }

    const auto gateway = CreateObject<internal::Gateway>();
    gateway->SetAddress(Mac48Address::Allocate());
    gateway->SetMtu(baseStations.Get(0)->GetMtu());
    CreateObject<Node>()->AddDevice(gateway);
    gateway->SetChannel(CreateObject<SimpleChannel>()); // Only so that its link is up
    m_gateway = gateway;
    InstallStack(gateway->GetNode());
    for (auto device = baseStations.Begin(); device != baseStations.End(); ++device)
    {
        gateway->AddCell(DynamicCast<IrsFdBsNetDevice>(*device));
    }

    Ipv4AddressHelper addresses("7.0.0.0", "255.0.0.0");
    addresses.Assign(m_gateway);
    for (auto device = terminals.Begin(); device != terminals.End(); ++device)
    {
        gateway->AddTerminal(DynamicCast<IrsFdTerminalNetDevice>(*device));
        InstallStack((*device)->GetNode());
        addresses.Assign(*device);
        RouteBy(*device, m_gateway);
        Introduce(*device, m_gateway);
        Introduce(m_gateway, *device);
    }
}

Ptr<NetDevice>
IrsFdCoreHelper::GetGateway() const
{
    return m_gateway;
}

Ptr<NetDevice>
IrsFdCoreHelper::AddRemoteHost(Time delay, DataRate rate)
{
    Require(delay >= Time() && rate.GetBitRate() > 0,
            "a remote host's link needs a rate, and a delay that is not negative");
    const auto host = CreateObject<Node>();
    InstallStack(host);
    PointToPointHelper link;
    link.SetChannelAttribute("Delay", TimeValue(delay));
    link.SetDeviceAttribute("DataRate", DataRateValue(rate));
    const NetDeviceContainer ends = link.Install(m_gateway->GetNode(), host);
    const Ipv4Address network(Ipv4Address("1.0.0.0").Get() + 4 * m_hosts++);
    Ipv4AddressHelper(network, "255.255.255.252").Assign(ends);
    RouteBy(ends.Get(1), ends.Get(0));
    return ends.Get(1);
}

Ipv4Address
IrsFdCoreHelper::GetAddress(Ptr<NetDevice> device)
{
    const auto ip = device ? device->GetNode()->GetObject<Ipv4>() : nullptr;
    Require(ip && ip->GetInterfaceForDevice(device) >= 0, "the device has no IPv4 address");
    return ip->GetAddress(ip->GetInterfaceForDevice(device), 0).GetLocal();
}

int64_t
IrsFdCoreHelper::AssignStreams(int64_t stream) const
{
    return InternetStackHelper().AssignStreams(m_equipped, stream);
}

void
IrsFdCoreHelper::InstallStack(Ptr<Node> node)
{
    if (!node->GetObject<Ipv4>())
    {
        InternetStackHelper internet;
        internet.SetIpv6StackInstall(false);
        internet.SetRoutingHelper(Ipv4StaticRoutingHelper());
        internet.Install(node);
        m_equipped.Add(node);
    }
}

} // namespace ns3::irsfd
