// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CORE_HELPER_H
#define IRS_FD_CORE_HELPER_H

#include "ns3/data-rate.h"
#include "ns3/ipv4-address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Joins cells to remote hosts, so that a terminal keeps its address and its connections in every
 * cell. The cells form one IPv4 subnet, 7.0.0.0/8, behind one gateway.
 */
class IrsFdCoreHelper
{
  public:
    /**
     * Make the gateway. Give each terminal an IPv4 stack if it has none, an address and a route.
     * @param baseStations the cells, whose nodes need no stack
     * @param terminals terminals that have no address yet
     */
    IrsFdCoreHelper(const NetDeviceContainer& baseStations, const NetDeviceContainer& terminals);

    /// @return the gateway's device, from which packets reach the cells with no delay
    Ptr<NetDevice> GetGateway() const;

    /**
     * Make a host, with a point-to-point link to the gateway and a route to every terminal.
     * @param delay the link's, one way
     * @param rate the link's
     * @return the host's device
     */
    Ptr<NetDevice> AddRemoteHost(Time delay = MilliSeconds(10), DataRate rate = DataRate("10Gbps"));

    /**
     * @param device a terminal, a host or the gateway
     * @return its address
     */
    static Ipv4Address GetAddress(Ptr<NetDevice> device);

    /**
     * @param stream the first stream index to use, for the stacks that this has installed
     * @return the number of streams used
     */
    int64_t AssignStreams(int64_t stream) const;

  private:
    /// @param node a node to give a stack, if it has none
    void InstallStack(Ptr<Node> node);

    Ptr<NetDevice> m_gateway; ///< Its port towards the cells
    NodeContainer m_equipped; ///< The nodes that it gave a stack
    uint32_t m_hosts{0};      ///< How many it has made
};

} // namespace ns3::irsfd

#endif // IRS_FD_CORE_HELPER_H
