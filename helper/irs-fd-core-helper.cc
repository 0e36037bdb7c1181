// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-core-helper.h"

#include "internal/irs-fd-gateway.h"
#include "internal/irs-fd-ip-stack.h"

#include "ns3/arp-cache.h"
#include "ns3/internet-stack-helper.h"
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

Ipv4Address
FindFreeNetwork()
{
    constexpr uint32_t TRAFFIC_HELPERS = 10;
    constexpr uint32_t LOOPBACK = 127;
    for (uint32_t first = 7; first < LOOPBACK; ++first)
    {
        if (first != TRAFFIC_HELPERS && !internal::IsTaken(Ipv4Address((first << 24) + 1)))
        {
            return Ipv4Address(first << 24);
        }
    }
    Fail("no subnet from 7.0.0.0/8 to 126.0.0.0/8 is free; give IrsFdCoreHelper a smaller one");
}

void
RequireCells(const NetDeviceContainer& baseStations)
{
    for (auto device = baseStations.Begin(); device != baseStations.End(); ++device)
    {
        const auto cell = DynamicCast<IrsFdBsNetDevice>(*device);
        Require(cell && cell->IsLinkUp(),
                "IrsFdCoreHelper's base stations must be IrsFdBsNetDevices on a channel");
    }
}

void
RequireNewTerminals(const NetDeviceContainer& terminals)
{
    for (auto device = terminals.Begin(); device != terminals.End(); ++device)
    {
        Require(DynamicCast<IrsFdTerminalNetDevice>(*device) && (*device)->GetNode(),
                "IrsFdCoreHelper's terminals must be IrsFdTerminalNetDevices on nodes");
        const auto ip = (*device)->GetNode()->GetObject<Ipv4>();
        Require(!ip || ip->GetInterfaceForDevice(*device) < 0,
                "the terminal on node ",
                (*device)->GetNode()->GetId(),
                " has an address already; IrsFdCoreHelper gives it one");
    }
}

} // namespace

IrsFdCoreHelper::IrsFdCoreHelper(const NetDeviceContainer& baseStations,
                                 const NetDeviceContainer& terminals)
    : IrsFdCoreHelper(baseStations, terminals, FindFreeNetwork(), Ipv4Mask("255.0.0.0"))
{
}

IrsFdCoreHelper::IrsFdCoreHelper(const NetDeviceContainer& baseStations,
                                 const NetDeviceContainer& terminals,
                                 Ipv4Address network,
                                 Ipv4Mask mask)
    : m_network(network),
      m_mask(mask)
{
    Require(baseStations.GetN() > 0, "IrsFdCoreHelper needs a base station");
    RequireCells(baseStations);
    RequireNewTerminals(terminals);
    internal::RequireSubnet(network, mask);

    const auto gateway = CreateObject<internal::Gateway>();
    gateway->SetAddress(Mac48Address::Allocate());
    gateway->SetMtu(baseStations.Get(0)->GetMtu());
    CreateObject<Node>()->AddDevice(gateway);
    gateway->SetChannel(CreateObject<SimpleChannel>()); // Only so that its link is up
    m_gateway = gateway;
    InstallStack(gateway->GetNode());
    gateway->InstallQueueDisc();
    internal::AssignAddresses(m_gateway, m_network, m_mask);
    AddBaseStations(baseStations);
    AddTerminals(terminals);
}

void
IrsFdCoreHelper::AddBaseStations(const NetDeviceContainer& baseStations)
{
    RequireCells(baseStations);
    for (auto device = baseStations.Begin(); device != baseStations.End(); ++device)
    {
        DynamicCast<internal::Gateway>(m_gateway)->AddCell(DynamicCast<IrsFdBsNetDevice>(*device));
    }
}

void
IrsFdCoreHelper::AddTerminals(const NetDeviceContainer& terminals)
{
    RequireNewTerminals(terminals);
    for (auto device = terminals.Begin(); device != terminals.End(); ++device)
    {
        InstallStack((*device)->GetNode());
    }
    internal::AssignAddresses(terminals, m_network, m_mask);
    for (auto device = terminals.Begin(); device != terminals.End(); ++device)
    {
        RouteBy(*device, m_gateway);
        Introduce(*device, m_gateway);
        Introduce(m_gateway, *device);
    }
}

void
IrsFdCoreHelper::SetHostBase(Ipv4Address network, Ipv4Mask mask)
{
    internal::RequireSubnet(network, mask);
    m_hostNetwork = network;
    m_hostMask = mask;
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
    uint32_t first = m_hostNetwork.Get();
    while (internal::IsTaken(Ipv4Address(first + 1)) || internal::IsTaken(Ipv4Address(first + 2)))
    {
        first += 4;
    }
    Require(m_hostMask.IsMatch(Ipv4Address(first), m_hostNetwork),
            "the hosts' range ",
            m_hostNetwork,
            "/",
            m_hostMask.GetPrefixLength(),
            " is full; call SetHostBase");
    Require(!m_mask.IsMatch(Ipv4Address(first), m_network),
            "the hosts' range ",
            m_hostNetwork,
            " overlaps the cells' subnet; call SetHostBase");
    const auto host = CreateObject<Node>();
    InstallStack(host);
    PointToPointHelper link;
    link.SetChannelAttribute("Delay", TimeValue(delay));
    link.SetDeviceAttribute("DataRate", DataRateValue(rate));
    const NetDeviceContainer ends = link.Install(m_gateway->GetNode(), host);
    internal::AssignAddresses(ends, Ipv4Address(first), Ipv4Mask("255.255.255.252"));
    RouteBy(ends.Get(1), ends.Get(0));
    return ends.Get(1);
}

Ipv4Address
IrsFdCoreHelper::GetAddress(Ptr<NetDevice> device)
{
    const auto ip = device && device->GetNode() ? device->GetNode()->GetObject<Ipv4>() : nullptr;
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
    if (internal::InstallStack(node))
    {
        m_equipped.Add(node);
    }
}

} // namespace ns3::irsfd
