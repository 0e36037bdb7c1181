// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-flow.h"

#include "ns3/simulator.h"

namespace ns3::irsfd::internal
{

double
Backlog::GetUsableBits() const
{
    return retry ? retry->bits : 8 * static_cast<double>(unsentBytes);
}

uint64_t
Backlog::GetBytes() const
{
    return unsentBytes + (retry ? static_cast<uint64_t>(retry->bits / 8) : 0);
}

bool
Backlog::ShouldRetry(double capacityBits) const
{
    return retry && retry->IsWorthTrying(capacityBits);
}

bool
Backlog::CanUse(double capacityBits) const
{
    return capacityBits >= MIN_BLOCK_BITS && (unsentBytes > 0 || ShouldRetry(capacityBits));
}

Flow::Flow(FlowName name, Ptr<Outbox> senderOutbox, const Port& receiver)
    : outbox(senderOutbox),
      adaptation(name),
      m_receiver(receiver),
      m_harq(name),
      m_reassembler(receiver)
{
}

bool
Flow::HasWork() const
{
    return m_receiveFiller || outbox->GetUnsentBytes() > 0 || m_harq.HasFailedBlock();
}

uint32_t
Flow::GetNPacketsInFlight() const
{
    return outbox->GetNPacketsInHand() + m_harq.GetNPackets();
}

Backlog
Flow::GetBacklog(uint64_t frame) const
{
    Backlog backlog{outbox->GetUnsentBytes(), m_harq.FindRetry(frame), Time()};
    if (backlog.GetBytes() > 0)
    {
        backlog.delay = Simulator::Now() -
                        (backlog.retry ? backlog.retry->oldestArrival : outbox->GetOldestArrival());
    }
    if (m_receiveFiller)
    {
        constexpr uint64_t MORE_THAN_ANY_BLOCK = 1 << 28;
        backlog.unsentBytes += MORE_THAN_ANY_BLOCK;
        backlog.delay = Max(backlog.delay, Simulator::Now() - m_filler.front().first);
    }
    return backlog;
}

SoftBuffer
Flow::Send(uint64_t frame, double capacityBits, double symbols)
{
    if (GetBacklog(frame).ShouldRetry(capacityBits))
    {
        return m_harq.Resend(frame);
    }
    const auto capacityBytes = static_cast<uint64_t>(capacityBits / 8);
    TransportBlock block =
        outbox->GetUnsentBytes() > 0
            ? outbox->Cut(capacityBytes)
            : TransportBlock{BLOCK_HEADER_BYTES, {}, false, false, Simulator::Now()};
    if (m_receiveFiller && block.bytes + SEGMENT_HEADER_BYTES < capacityBytes)
    {
        block.fillerBytes = capacityBytes - block.bytes - SEGMENT_HEADER_BYTES;
        block.bytes = capacityBytes;
        m_filler.emplace_back(Simulator::Now(), block.fillerBytes);
        uint64_t left = block.fillerBytes;
        for (; m_filler.front().second <= left; m_filler.pop_front())
        {
            left -= m_filler.front().second;
        }
        m_filler.front().second -= left;
    }
    return m_harq.Send(std::move(block), symbols);
}

void
Flow::Saturate(std::function<void(uint32_t)> receive, uint64_t queueBytes)
{
    m_receiveFiller = std::move(receive);
    m_filler = {{Simulator::Now(), std::max<uint64_t>(queueBytes, 1)}};
}

Attempt
Flow::GetOnAir() const
{
    return m_harq.GetOnAir();
}

void
Flow::Conclude(uint64_t frame,
               const BurstResult& result,
               double predictedSinr,
               const HarqSettings& settings,
               Time frameDuration)
{
    adaptation.Post({frame + settings.feedbackFrames,
                     GetOnAir().number == 1,
                     result.decoded,
                     ToDb(predictedSinr / result.sinr),
                     result.interCellW});
    if (m_harq.Conclude(result, frame, settings))
    {
        Simulator::ScheduleWithContext(m_receiver.nodeId,
                                       frameDuration,
                                       &Flow::Release,
                                       Ptr<Flow>(this));
    }
}

void
Flow::Signal(Ptr<Packet> packet, Time delay)
{
    m_receiver.Schedule(delay, [receive = m_receiver.receive, packet] { receive(packet); });
}

void
Flow::Expire()
{
    if (!HasWork())
    {
        return;
    }
    const Time expiry = outbox->GetExpiry();
    outbox->Drop(expiry, "its discard time has passed");
    if (m_harq.Expire(expiry))
    {
        m_receiver.Schedule(Time(), [self = Ptr<Flow>(this)] { self->Release(); });
    }
}

void
Flow::Close()
{
    Outbox::Entries undelivered;
    for (const TransportBlock& block : m_harq.Clear())
    {
        for (const Ptr<Packet>& packet : block.packets)
        {
            undelivered.push_back({packet, block.oldestArrival, true});
        }
    }
    outbox->Rewind(undelivered);
}

void
Flow::Release()
{
    // One at a time, as what is delivered may detach the terminal.
    while (const std::optional<Harq::Finished> finished = m_harq.PopFinished())
    {
        m_reassembler.Take(finished->block, finished->decoded);
        if (finished->decoded && finished->block.fillerBytes > 0 && m_receiveFiller)
        {
            m_receiveFiller(finished->block.fillerBytes);
        }
    }
}

} // namespace ns3::irsfd::internal
