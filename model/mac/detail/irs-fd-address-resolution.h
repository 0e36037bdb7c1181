// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ADDRESS_RESOLUTION_H
#define IRS_FD_ADDRESS_RESOLUTION_H

#include "ns3/packet.h"
#include "ns3/queue-item.h"

namespace ns3::irsfd::internal
{

/// Whether a packet, with its Ethernet header, is ARP or IPv6 neighbour discovery.
bool IsAddressResolution(const Packet& packet, uint16_t protocol);

/// The same for a packet in the traffic-control layer, which keeps its IP header apart.
bool IsAddressResolution(const QueueDiscItem& item);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ADDRESS_RESOLUTION_H
