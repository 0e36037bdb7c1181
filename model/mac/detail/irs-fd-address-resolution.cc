// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-address-resolution.h"

#include "ns3/ipv6-queue-disc-item.h"
#include "ns3/irs-fd-net-device.h"

#include <array>

namespace ns3::irsfd::internal
{

namespace
{

constexpr uint16_t ETHERTYPE_ARP = 0x0806;
constexpr uint16_t ETHERTYPE_IPV6 = 0x86DD;

bool
IsNeighbourDiscovery(uint8_t nextHeader, uint8_t icmpType)
{
    constexpr uint8_t ICMPV6 = 58;
    constexpr uint8_t ROUTER_SOLICITATION = 133;
    constexpr uint8_t NEIGHBOUR_ADVERTISEMENT = 136;
    return nextHeader == ICMPV6 && icmpType >= ROUTER_SOLICITATION &&
           icmpType <= NEIGHBOUR_ADVERTISEMENT;
}

} // namespace

bool
IsAddressResolution(const Packet& packet, uint16_t protocol)
{
    if (protocol != ETHERTYPE_IPV6)
    {
        return protocol == ETHERTYPE_ARP;
    }
    constexpr uint32_t NEXT_HEADER_AT = IrsFdNetDevice::HEADER_BYTES + 6;
    constexpr uint32_t ICMP_TYPE_AT = IrsFdNetDevice::HEADER_BYTES + 40;
    std::array<uint8_t, ICMP_TYPE_AT + 1> bytes{};
    packet.CopyData(bytes.data(), bytes.size());
    return IsNeighbourDiscovery(bytes[NEXT_HEADER_AT], bytes[ICMP_TYPE_AT]);
}

bool
IsAddressResolution(const QueueDiscItem& item)
{
    if (item.GetProtocol() != ETHERTYPE_IPV6)
    {
        return item.GetProtocol() == ETHERTYPE_ARP;
    }
    const auto* ipv6 = dynamic_cast<const Ipv6QueueDiscItem*>(&item);
    uint8_t icmpType = 0;
    item.GetPacket()->CopyData(&icmpType, 1);
    return ipv6 && IsNeighbourDiscovery(ipv6->GetHeader().GetNextHeader(), icmpType);
}

} // namespace ns3::irsfd::internal
