// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_UDP_FLOW_H
#define IRS_FD_UDP_FLOW_H

#include "irs-fd-gap-timer.h"

#include "ns3/irs-fd-bs-net-device.h"
#include "ns3/irs-fd-meter.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

#include <algorithm>
#include <deque>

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

    /// Request one file now, and the next after a random gap. They go in turn, as the queue has
    /// room.
    void RequestAtRandom(uint32_t fileBytes, Ptr<RandomVariableStream> gapSeconds, Time period);

    /// Meter unfinished files by what has arrived. Left out, they would flatter a starved flow.
    void CountUnfinished();

    /// Send one packet now, and the next after a random gap.
    void SendAtRandom(Ptr<RandomVariableStream> gapSeconds);

    /// Send one packet now, and another after each period.
    void SendEvery(Time period);

    /// Send no more.
    void End();

    const IrsFdMeter& GetMeter() const;

  private:
    /// A file that has been requested and has not wholly arrived.
    struct File
    {
        Time requested;
        uint64_t end; ///< The place of its last byte among all that the flow sends
        uint64_t arrivedBytes;
    };

    /// The device whose queue the packets wait in, or null.
    Ptr<IrsFdNetDevice> FindQueue() const;

    /// Send while the queue has room and there is data, and look again after a period.
    void Pump(Time period);

    /// Go on pumping once a packet from the gateway has had its chance to reach the queue.
    void Resume(Time period, uint32_t queuedBefore);

    /// Whether it was ended, or its sender was disposed of.
    bool IsOver() const;

    bool HasData() const;
    void Send();
    void Receive(Ptr<Socket> socket);

    Ptr<IrsFdNetDevice> m_device;
    Ptr<IrsFdTerminalNetDevice> m_terminal; ///< The receiver, if it is one
    Mac48Address m_peer;
    Ptr<Socket> m_source;
    uint32_t m_payloadBytes;
    GapTimer m_gaps;
    bool m_endless{false};
    bool m_pumping{false};
    bool m_ended{false};
    bool m_filesCounted{false};
    std::deque<File> m_files;
    uint64_t m_requestedBytes{0};
    uint64_t m_sentBytes{0};
    IrsFdMeter& m_meter;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_UDP_FLOW_H
