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
 * cell. The cells form one IPv4 subnet behind one gateway. Cells, terminals and hosts may be added
 * at any time.
 */
class IrsFdCoreHelper
{
  public:
    /**
     * Make the gateway. Give each terminal an IPv4 stack if it has none, an address and a route.
     * The subnet is 7.0.0.0/8, or for further networks the next free one, such as 8.0.0.0/8.
     * @param baseStations the cells, whose nodes need no stack
     * @param terminals terminals that have no address yet
     */
    IrsFdCoreHelper(const NetDeviceContainer& baseStations, const NetDeviceContainer& terminals);

    /**
     * The same, in a subnet of your choice.
     * @param baseStations the cells
     * @param terminals terminals that have no address yet
     * @param network the subnet's first address
     * @param mask its mask
     */
    IrsFdCoreHelper(const NetDeviceContainer& baseStations,
                    const NetDeviceContainer& terminals,
                    Ipv4Address network,
                    Ipv4Mask mask);

    /// @param baseStations further cells
    void AddBaseStations(const NetDeviceContainer& baseStations);

    /// @param terminals further terminals, which have no address yet
    void AddTerminals(const NetDeviceContainer& terminals);

    /**
     * Set the range from which the link of each later host takes four addresses.
     * @param network its first address, by default 1.0.0.0
     * @param mask its mask, by default /8
     */
    void SetHostBase(Ipv4Address network, Ipv4Mask mask);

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

    Ptr<NetDevice> m_gateway;             ///< Its port towards the cells
    NodeContainer m_equipped;             ///< The nodes that it gave a stack
    Ipv4Address m_network;                ///< Of the cells
    Ipv4Mask m_mask;                      ///< Likewise
    Ipv4Address m_hostNetwork{"1.0.0.0"}; ///< Of the hosts' links
    Ipv4Mask m_hostMask{"255.0.0.0"};     ///< Likewise
};

} // namespace ns3::irsfd

#endif // IRS_FD_CORE_HELPER_H
