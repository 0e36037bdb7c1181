// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_IP_STACK_H
#define IRS_FD_IP_STACK_H

#include "ns3/ipv4-address.h"
#include "ns3/net-device-container.h"
#include "ns3/node.h"

namespace ns3::irsfd::internal
{

// IPv4 for nodes that may join at any time, beside networks that are there already.

/// Give a node an IPv4 stack with static routing, unless it has one. @return whether it got one
bool InstallStack(Ptr<Node> node);

/// Whether any device of this simulation has been given an address.
bool IsTaken(Ipv4Address address);

/// Throw an Error unless a network and a mask make a range with room for two devices.
void RequireSubnet(Ipv4Address network, Ipv4Mask mask);

/// Give devices the first free addresses of a subnet. Throws an Error if there are too few.
void AssignAddresses(const NetDeviceContainer& devices, Ipv4Address network, Ipv4Mask mask);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_IP_STACK_H
