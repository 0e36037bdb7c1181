// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PHY_H
#define IRS_FD_PHY_H

#include "ns3/irs-fd-channel.h"
#include "ns3/irs-fd-hardware.h"
#include "ns3/object.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * A device's radio: its power budget, its noise, and the traces of packets on the air.
 */
class IrsFdPhy : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @param channel gives the band that a NoiseFigure applies to; a device sets it
    void SetChannel(Ptr<const IrsFdChannel> channel);

    /// @return the most that it may send, over all its antennas
    double GetMaxPowerW() const;

    /// @return the noise at each antenna, over the whole band
    double GetNoiseW() const;

    /// @param packet a packet whose first byte is being sent, for PhyTxBegin
    void NotifyTxBegin(Ptr<const Packet> packet) const;

    /// @param packet a packet that has arrived whole, for PhyRxEnd
    void NotifyRxEnd(Ptr<const Packet> packet) const;

    /// @param packet a packet that was lost on the air, for PhyRxDrop
    void NotifyRxDrop(Ptr<const Packet> packet) const;

  protected:
    double m_txPowerDbm{0};     ///< The power budget
    double m_noisePowerDbm{0};  ///< The noise
    double m_noiseFigureDb{-1}; ///< Replaces that, unless it is negative

  private:
    Ptr<const IrsFdChannel> m_channel;                ///< Null until it is on one
    TracedCallback<Ptr<const Packet>> m_txBeginTrace; ///< A packet's first byte is sent
    TracedCallback<Ptr<const Packet>> m_rxEndTrace;   ///< A packet is received whole
    TracedCallback<Ptr<const Packet>> m_rxDropTrace;  ///< A packet is lost on the air
};

/**
 * @ingroup irs-fd
 * A terminal's radio: one antenna, half duplex.
 */
class IrsFdTerminalPhy : public IrsFdPhy
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();
};

/**
 * @ingroup irs-fd
 * A base station's radio, which can send and receive at once.
 */
class IrsFdBsPhy : public IrsFdPhy
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /// @return its limits and cancellers
    TransceiverModel GetTransceiverModel() const;

  private:
    double m_txEvm{0};                 ///< Error vector magnitude, as an amplitude ratio
    double m_rxDynamicRangeDb{0};      ///< Input over receiver noise; 0 is unlimited
    double m_analogCancellationDb{0};  ///< SI removed before the receiver
    double m_digitalCancellationDb{0}; ///< Known SI removed after the receiver
};

} // namespace ns3::irsfd

#endif // IRS_FD_PHY_H
