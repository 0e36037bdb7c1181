// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_TERMINAL_NET_DEVICE_H
#define IRS_FD_TERMINAL_NET_DEVICE_H

#include "irs-fd-net-device.h"
#include "irs-fd-scheduler.h"

namespace ns3::irsfd
{

class IrsFdBsNetDevice;

/**
 * @ingroup irs-fd
 * A terminal: one antenna, half duplex. Its link is up while it is attached to a base station;
 * packets sent at other times are dropped, with a MacTxDrop trace.
 */
class IrsFdTerminalNetDevice : public IrsFdNetDevice
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    IrsFdTerminalNetDevice();
    ~IrsFdTerminalNetDevice() override;

    /// @param channel the channel to join, once the device is on its node
    void SetChannel(Ptr<IrsFdChannel> channel);

    /// @return its number among the channel's terminals
    uint32_t GetTerminalId() const;

    /// @return the base station that it is attached to, or null
    Ptr<IrsFdBsNetDevice> GetBaseStation() const;

    /**
     * Give one direction a full buffer from now on, in whichever cell the terminal is. It fills
     * what packets leave of each block, and makes no packets itself.
     * @param direction the direction
     * @param receive told of the bytes that arrive
     */
    void SetFullBuffer(Direction direction, std::function<void(uint32_t)> receive);

    /// @param direction one whose full buffer, if it has one, is to end
    void ClearFullBuffer(Direction direction);

    bool IsReadyFor(Mac48Address destination) const override;
    uint32_t GetNPacketsInFlight() const override;
    bool IsLinkUp() const override;
    bool SupportsSendFrom() const override;

  protected:
    void DoDispose() override;

  private:
    friend class IrsFdBsNetDevice; // attaches and detaches it

    const IrsFdNetDevice& GetLinkHead() const override;
    uint32_t FindGate(Mac48Address destination) const override;
    bool Route(Ptr<Packet> packet, const Envelope& envelope) override;

    /**
     * Start an uplink. The link-change callbacks are left to the caller.
     * @param baseStation the base station
     * @param port how the uplink reaches it
     * @param onDispose tells it if the terminal is disposed of while attached
     */
    void Connect(IrsFdBsNetDevice* baseStation,
                 const internal::Port& port,
                 std::function<void()> onDispose);

    /// Forget the base station and the uplink.
    void Disconnect();

    /// Drop the packets that a detachment left, unless an attachment has taken them on.
    void DropStranded();

    /// Pass its full buffers on to its present flows.
    void SaturateFlows();

    uint32_t m_terminalId{0};                 ///< Its number on the channel
    IrsFdBsNetDevice* m_baseStation{nullptr}; ///< Null while it is not attached
    Ptr<internal::Flow> m_uplink;             ///< Null likewise
    Ptr<internal::Flow> m_downlink;           ///< Null likewise
    Ptr<internal::Outbox> m_outbox;           ///< Its own packets, which it keeps from cell to cell
    Ptr<internal::Outbox> m_stranded;         ///< Those for it, in the instant of a detachment
    Ptr<IrsFdBsNetDevice> m_left;             ///< The base station that it left, in that instant
    std::vector<Ptr<IrsFdBsNetDevice>> m_former; ///< All that have handed it over
    std::function<void()> m_onDispose;           ///< Given to Connect()

    /// Given to SetFullBuffer()
    std::map<Direction, std::function<void(uint32_t)>> m_fullBuffers;
};

} // namespace ns3::irsfd

#endif // IRS_FD_TERMINAL_NET_DEVICE_H
