// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FILE_FLOW_H
#define IRS_FD_FILE_FLOW_H

#include "irs-fd-gap-timer.h"

#include "ns3/irs-fd-meter.h"
#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

#include <deque>

namespace ns3::irsfd::internal
{

/**
 * Files of one size, sent in turn over a TCP connection that opens at the start of the run. A
 * file's delay runs from its request until its last byte arrives.
 */
class FileFlow
{
  public:
    FileFlow(Ptr<Node> from,
             Ptr<Node> to,
             const Address& sink,
             uint32_t fileBytes,
             IrsFdMeter& meter);

    /// Request one file now, and the next after a random gap.
    void RequestAtRandom(Ptr<RandomVariableStream> gapSeconds);

    /// Meter unfinished files by their wait so far. Left out, they would flatter a starved flow.
    void CountUnfinished();

    /// Request and send no more.
    void End();

  private:
    void Connect(Address sink);
    void Send(Ptr<Socket> socket, uint32_t room);
    void Receive(Ptr<const Packet> packet, const Address& from);

    Ptr<Socket> m_source;
    uint32_t m_fileBytes;
    GapTimer m_gaps;
    bool m_ended{false};
    IrsFdMeter& m_meter;
    std::deque<Time> m_requests; ///< When each unfinished file was requested
    uint64_t m_unsentBytes{0};
    uint64_t m_receivedBytes{0}; ///< Of the oldest unfinished file
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FILE_FLOW_H
