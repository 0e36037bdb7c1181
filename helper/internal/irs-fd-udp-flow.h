// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_UDP_FLOW_H
#define IRS_FD_UDP_FLOW_H

#include "irs-fd-gap-timer.h"

#include "ns3/irs-fd-bs-net-device.h"
#include "ns3/irs-fd-meter.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

namespace ns3::irsfd::internal
{

/// A UDP source and its sink.
class UdpFlow
{
  public:
    UdpFlow(Ptr<NetDevice> from,
            Ptr<NetDevice> to,
            const Address& sink,
            uint32_t payloadBytes,
            IrsFdMeter& meter);

    /// Top the queue up now, and again after each period.
    void Saturate(Time period);

    /// The same for the queue of whichever cell serves the receiver.
    void SaturateFromGateway(Time period);

    /// Send one packet now, and the next after a random gap.
    void SendAtRandom(Ptr<RandomVariableStream> gapSeconds);

    /// Send one packet now, and another after each period.
    void SendEvery(Time period);

    const IrsFdMeter& GetMeter() const;

  private:
    void ContinueSaturating(Time period, uint32_t queuedBefore);
    void Send();
    void Receive(Ptr<Socket> socket);

    Ptr<IrsFdNetDevice> m_device;
    Ptr<IrsFdTerminalNetDevice> m_terminal; ///< The receiver, if it is one
    Mac48Address m_peer;
    Ptr<Socket> m_source;
    uint32_t m_payloadBytes;
    GapTimer m_gaps;
    IrsFdMeter& m_meter;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_UDP_FLOW_H
