// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-file-flow.h"

#include "ns3/node.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"
#include "ns3/tcp-socket-factory.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

FileFlow::FileFlow(Ptr<Node> from,
                   Ptr<Node> to,
                   const Address& sink,
                   uint32_t fileBytes,
                   IrsFdMeter& meter)
    : m_source(Socket::CreateSocket(from, TcpSocketFactory::GetTypeId())),
      m_fileBytes(fileBytes),
      m_meter(meter)
{
    const ApplicationContainer receiver =
        PacketSinkHelper("ns3::TcpSocketFactory", sink).Install(to);
    receiver.Get(0)->TraceConnectWithoutContext("Rx", MakeCallback(&FileFlow::Receive, this));
    m_source->SetSendCallback(MakeCallback(&FileFlow::Send, this));
    Simulator::ScheduleWithContext(from->GetId(), Time(), &FileFlow::Connect, this, sink);
}

void
FileFlow::RequestAtRandom(Ptr<RandomVariableStream> gapSeconds)
{
    if (m_ended)
    {
        return;
    }
    m_requests.push_back(Simulator::Now());
    m_unsentBytes += m_fileBytes;
    m_meter.AddOfferedBytes(m_fileBytes);
    Send(m_source, m_source->GetTxAvailable());
    Simulator::Schedule(m_gaps.Next(gapSeconds->GetValue()),
                        &FileFlow::RequestAtRandom,
                        this,
                        gapSeconds);
}

void
FileFlow::CountUnfinished()
{
    for (const Time& requested : m_requests)
    {
        m_meter.AddDelay(Simulator::Now() - requested);
    }
    m_requests.clear();
}

void
FileFlow::End()
{
    m_ended = true;
    m_unsentBytes = 0;
}

void
FileFlow::Connect(Address sink)
{
    m_source->Connect(sink);
}

void
FileFlow::Send(Ptr<Socket> socket, uint32_t room)
{
    const auto bytes = static_cast<uint32_t>(std::min<uint64_t>(room, m_unsentBytes));
    if (bytes > 0 && socket->Send(Create<Packet>(bytes)) > 0)
    {
        m_unsentBytes -= bytes;
    }
}

void
FileFlow::Receive(Ptr<const Packet> packet, const Address& /* from */)
{
    m_meter.AddBytes(packet->GetSize());
    m_receivedBytes += packet->GetSize();
    while (m_receivedBytes >= m_fileBytes && !m_requests.empty())
    {
        m_meter.AddDelay(Simulator::Now() - m_requests.front());
        m_requests.pop_front();
        m_receivedBytes -= m_fileBytes;
    }
}

} // namespace ns3::irsfd::internal
