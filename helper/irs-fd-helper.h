// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_HELPER_H
#define IRS_FD_HELPER_H

#include "ns3/irs-fd-bs-net-device.h"
#include "ns3/irs-fd-coordinator.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/trace-helper.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Builds cells. All that one helper installs shares one channel. Settings apply to what is
 * installed after them, so cells can differ.
 */
class IrsFdHelper : public PcapHelperForDevice, public AsciiTraceHelperForDevice
{
  public:
    IrsFdHelper();

    /// @param channel the channel for what is installed from now on
    void SetChannel(Ptr<IrsFdChannel> channel);

    /// @return the channel; if none was set, an IrsFdGeometricChannel is made on first use
    Ptr<IrsFdChannel> GetChannel();

    /**
     * Replay a channel file, and size the arrays and the surface to match it.
     * @param path the file
     * @return its sizes; install one surface, and its DL users followed by its UL users
     */
    Dimensions SetReplay(const std::string& path);

    /**
     * @param type the TypeId of an IrsFdScheduler
     * @param attributes names and values, in turn
     */
    template <typename... Attributes>
    void SetScheduler(const std::string& type, Attributes&&... attributes)
    {
        m_scheduler = MakeFactory(type, IrsFdScheduler::GetTypeId());
        m_scheduler.Set(std::forward<Attributes>(attributes)...);
    }

    /**
     * @param type the TypeId of an IrsFdLink
     * @param attributes names and values, in turn
     */
    template <typename... Attributes>
    void SetLink(const std::string& type, Attributes&&... attributes)
    {
        m_link = MakeFactory(type, IrsFdLink::GetTypeId());
        m_link.Set(std::forward<Attributes>(attributes)...);
    }

    /**
     * Let the cells of the channel plan together. Call it before installing them.
     * @param type the TypeId of an IrsFdCoordinator
     * @param attributes names and values, in turn
     */
    template <typename... Attributes>
    void SetCoordinator(const std::string& type, Attributes&&... attributes)
    {
        m_coordinator = MakeCoordinatorFactory(type);
        m_coordinator->Set(std::forward<Attributes>(attributes)...);
    }

    /**
     * @name Attributes of the parts
     * Each takes an attribute's name and its value.
     * @{
     */
    /// Of the IrsFdBsNetDevice
    void SetBaseStationAttribute(const std::string& name, const AttributeValue& value);
    /// Of the IrsFdArrays
    void SetArraysAttribute(const std::string& name, const AttributeValue& value);
    /// Of each IrsFdSurface that the helper makes
    void SetSurfaceAttribute(const std::string& name, const AttributeValue& value);
    /// Of the IrsFdCsiModel
    void SetCsiAttribute(const std::string& name, const AttributeValue& value);
    /// Of the IrsFdOptimizer
    void SetOptimizerAttribute(const std::string& name, const AttributeValue& value);
    /// Of the IrsFdBsPhy
    void SetBsPhyAttribute(const std::string& name, const AttributeValue& value);
    /// Of each IrsFdTerminalPhy
    void SetTerminalPhyAttribute(const std::string& name, const AttributeValue& value);
    /// Of every device's IrsFdTxQueue
    void SetQueueAttribute(const std::string& name, const AttributeValue& value);
    /** @} */

    /**
     * Build a whole cell.
     * @param baseStation the base station's node
     * @param surfaces one node per surface, perhaps none
     * @param terminals the terminals' nodes
     * @return the base station's device, then the terminals', all attached
     */
    NetDeviceContainer Install(Ptr<Node> baseStation,
                               const NodeContainer& surfaces,
                               const NodeContainer& terminals);

    /**
     * Build a cell with no terminals yet.
     * @param node the base station's node
     * @param surfaces one node per surface; a node that already has an IrsFdSurface keeps it
     * @return the base station's device
     */
    Ptr<IrsFdBsNetDevice> InstallBaseStation(Ptr<Node> node, const NodeContainer& surfaces);

    /**
     * @param nodes the terminals' nodes
     * @return their devices, attached to nothing
     */
    NetDeviceContainer InstallTerminals(const NodeContainer& nodes);

    /**
     * Attach each terminal to the base station whose full power reaches it best, without fading.
     * The paths by way of its surfaces count. A terminal that is attached elsewhere is handed over.
     * @param terminals terminal devices
     * @param baseStations base station devices on the same channel
     */
    static void AttachToStrongest(const NetDeviceContainer& terminals,
                                  const NetDeviceContainer& baseStations);

    /**
     * Fix the random streams of the base stations among some devices, and of their channels.
     * The channels come first, so their draws do not depend on the cells' settings. Terminals
     * have no streams. A base station passed during a run has its whole channel drawn again.
     * @param devices any devices
     * @param stream the first stream index to use
     * @return the number of streams used
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    /**
     * @param type the name of a TypeId
     * @param base what it must derive from
     * @return a factory of that type
     */
    static ObjectFactory MakeFactory(const std::string& type, TypeId base);

    /**
     * @param type the name of a TypeId
     * @return a factory of that coordinator, if the channel has no cells yet
     */
    ObjectFactory MakeCoordinatorFactory(const std::string& type) const;

    /**
     * Give a device its address, radio and queue, and put it on its node.
     * @param device the device
     * @param node the node
     * @param phy what makes its radio
     */
    void Equip(Ptr<IrsFdNetDevice> device, Ptr<Node> node, const ObjectFactory& phy) const;

    /**
     * Give a base station its parts and its surfaces, and put it on the channel.
     * @param device the base station
     * @param node its node
     * @param surfaces its surfaces' nodes
     */
    void SetUpCell(Ptr<IrsFdBsNetDevice> device, Ptr<Node> node, const NodeContainer& surfaces);

    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> device,
                            bool promiscuous,
                            bool explicitFilename) override;
    void EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                             std::string prefix,
                             Ptr<NetDevice> device,
                             bool explicitFilename) override;

    Ptr<IrsFdChannel> m_channel;                ///< Shared by all that is installed
    std::optional<ObjectFactory> m_coordinator; ///< Makes the channel's IrsFdCoordinator
    ObjectFactory m_baseStation;                ///< Makes IrsFdBsNetDevice
    ObjectFactory m_arrays;                     ///< Makes IrsFdArrays
    ObjectFactory m_surface;                    ///< Makes IrsFdSurface
    ObjectFactory m_csi;                        ///< Makes IrsFdCsiModel
    ObjectFactory m_optimizer;                  ///< Makes IrsFdOptimizer
    ObjectFactory m_scheduler;                  ///< Makes an IrsFdScheduler
    ObjectFactory m_link;                       ///< Makes an IrsFdLink
    ObjectFactory m_bsPhy;                      ///< Makes IrsFdBsPhy
    ObjectFactory m_terminalPhy;                ///< Makes IrsFdTerminalPhy
    ObjectFactory m_queue;                      ///< Makes IrsFdTxQueue
};

} // namespace ns3::irsfd

#endif // IRS_FD_HELPER_H
