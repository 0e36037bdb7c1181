// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_NET_DEVICE_H
#define IRS_FD_NET_DEVICE_H

#include "irs-fd-tx-queue.h"

#include "ns3/irs-fd-channel.h"
#include "ns3/irs-fd-phy.h"
#include "ns3/mac48-address.h"
#include "ns3/net-device.h"

namespace ns3::irsfd
{

namespace internal
{
class Flow;
class Outbox;
struct Port;
} // namespace internal

/**
 * @ingroup irs-fd
 * What the base station's and the terminal's devices share: Ethernet framing, delivery to the
 * layer above, and the standard traces. IrsFdHelper makes and connects them.
 */
class IrsFdNetDevice : public NetDevice
{
  public:
    static constexpr uint32_t HEADER_BYTES = 14; ///< The Ethernet header on every packet

    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @return its radio
    Ptr<IrsFdPhy> GetPhy() const;

    /// @return its transmit queues
    Ptr<IrsFdTxQueue> GetTxQueue() const;

    /**
     * Flow control, for a source that keeps a link busy without overrunning it.
     * @param destination a unicast address
     * @return whether the link is up and its queue would take a packet from the layer above now
     */
    virtual bool IsReadyFor(Mac48Address destination) const = 0;

    /// @return the packets that have left its queues and are neither delivered nor dropped yet
    virtual uint32_t GetNPacketsInFlight() const = 0;

    /// @return its address
    Mac48Address GetMacAddress() const;

    /**
     * To ns-3 each cell is a link. So where a channel has several cells, GetChannel() gives a view
     * of it that lists the devices of one.
     * @return the channel that all the cells share
     */
    Ptr<IrsFdChannel> GetSharedChannel() const;

    void SetIfIndex(const uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    bool SetMtu(const uint16_t mtu) override;
    uint16_t GetMtu() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address multicastGroup) const override;
    Address GetMulticast(Ipv6Address multicastGroup) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;

  protected:
    void DoDispose() override;

    // The rest is for the module's two devices, and may change between releases.

    /// The addresses and protocol of a packet.
    struct Envelope
    {
        Mac48Address source;      ///< Who sent it
        Mac48Address destination; ///< Who it is for
        uint16_t protocol;        ///< Its EtherType
    };

    /**
     * Hand a packet to the flows that lead to its destination.
     * @param packet the packet, with its header
     * @param envelope what the header says
     * @return false if it was dropped
     */
    virtual bool Route(Ptr<Packet> packet, const Envelope& envelope) = 0;

    /**
     * Pass a received packet on to other devices, if this one does that.
     * @param packet the packet, with its header
     * @param envelope what the header says
     * @return whether it was passed on
     */
    virtual bool Relay(Ptr<const Packet> packet, const Envelope& envelope);

    /**
     * Join a channel, and set up flow control.
     * @param channel the channel
     * @param peers how many flows it can have; each gets a gate, beside one that never closes
     */
    void Join(Ptr<IrsFdChannel> channel, uint32_t peers);

    /**
     * @param destination where a packet is going
     * @return the gate that it must pass
     */
    virtual uint32_t FindGate(Mac48Address destination) const = 0;

    /// @return the device that heads its link: its base station, or else itself
    virtual const IrsFdNetDevice& GetLinkHead() const;

    /// @return the devices of the link that it heads
    virtual std::vector<Ptr<NetDevice>> GetLinkDevices();

    /// @param packet a packet for the layer above, or for relaying, with its header
    void Deliver(Ptr<Packet> packet);

    /// @param address one that bridges on this node are to find behind this device from now on
    void AnnounceToBridges(Mac48Address address);

    /// @return the callbacks by which flows reach this device
    internal::Port GetPort();

    /**
     * @param gate an index up to the number given to Join()
     * @return an empty queue that holds the layer above back at that gate
     */
    Ptr<internal::Outbox> MakeOutbox(uint32_t gate);

    /**
     * Queue a packet on a flow; address resolution goes by the control channel instead.
     * @param flow the flow
     * @param packet the packet, with its header
     * @param protocol its EtherType
     * @return false if it was dropped
     */
    bool Submit(internal::Flow& flow, Ptr<Packet> packet, uint16_t protocol);

    /**
     * @param packet a packet that will not be sent
     * @param reason why, for the log
     */
    void NotifyTxDrop(Ptr<const Packet> packet, const char* reason);

    Ptr<IrsFdChannel> m_channel;                    ///< Its channel
    TracedCallback<> m_linkChangeCallbacks;         ///< Told when the link goes up or down
    TracedCallback<Ptr<const Packet>> m_macTxTrace; ///< Accepted for sending

  private:
    /// @param queue its transmit queues, before it joins a channel
    void SetTxQueue(Ptr<IrsFdTxQueue> queue);

    /// @param packet a packet that has arrived whole, with its header
    void Receive(Ptr<Packet> packet);

    /// @param packet a packet whose first byte is being sent
    void NotifyTxBegin(Ptr<const Packet> packet);

    /// @param packet a packet that was lost on the air
    void NotifyRxDrop(Ptr<const Packet> packet);

    mutable Ptr<IrsFdChannel> m_view; ///< The link that it heads, made on first use
    Ptr<Node> m_node;                 ///< Its node
    Ptr<IrsFdPhy> m_phy;              ///< Its radio
    Ptr<IrsFdTxQueue> m_txQueue;      ///< Its queues
    Mac48Address m_address;           ///< Its address
    uint32_t m_ifIndex{0};            ///< Its index on the node
    uint16_t m_mtu{0};                ///< The largest payload
    uint64_t m_handedPackets{0};      ///< How many the layer above has given it

    ReceiveCallback m_receiveCallback;        ///< The layer above
    PromiscReceiveCallback m_promiscCallback; ///< The layer above, for all packets

    TracedCallback<Ptr<const Packet>> m_macTxDropTrace;      ///< Dropped before delivery
    TracedCallback<Ptr<const Packet>> m_macRxTrace;          ///< Passed up
    TracedCallback<Ptr<const Packet>> m_macPromiscRxTrace;   ///< Passed up promiscuously
    TracedCallback<Ptr<const Packet>> m_macRxDropTrace;      ///< Received, but wanted by no one
    TracedCallback<Ptr<const Packet>> m_snifferTrace;        ///< Sent, or received for this device
    TracedCallback<Ptr<const Packet>> m_promiscSnifferTrace; ///< Sent or received
};

} // namespace ns3::irsfd

#endif // IRS_FD_NET_DEVICE_H
