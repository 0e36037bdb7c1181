// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-roster.h"

#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

Flow&
Attachment::GetFlow(Direction direction) const
{
    return direction == Direction::DOWNLINK ? *dl : *ul;
}

std::optional<FlowStatus>
Attachment::GetStatus(Direction direction, uint64_t frame) const
{
    const Flow& flow = GetFlow(direction);
    FlowStatus status;
    status.backlog = flow.GetBacklog(frame);
    if (status.backlog.GetBytes() == 0 || Simulator::Now() < resumes)
    {
        return std::nullopt;
    }
    status.terminal = terminal->GetTerminalId();
    status.name = {terminal->GetNode()->GetId(), direction};
    status.ollaOffset = flow.adaptation.GetOllaOffset();
    status.interCellW = flow.adaptation.interCellW.Get();
    status.bulkRate = std::max(dl->adaptation.bulkRate.Get(), ul->adaptation.bulkRate.Get());
    status.terminalPowerW = terminal->GetPhy()->GetMaxPowerW();
    status.terminalNoiseW = terminal->GetPhy()->GetNoiseW();
    return status;
}

uint32_t
Roster::GetFreeGate() const
{
    uint32_t gate = OPEN_GATE + 1;
    for (auto held = m_attachments.begin(); held != m_attachments.end() && held->first == gate;
         ++held)
    {
        ++gate;
    }
    return gate;
}

uint32_t
Roster::FindGate(Mac48Address address) const
{
    const auto hasAddress = [address](const auto& entry) {
        return entry.second.terminal->GetMacAddress() == address;
    };
    const auto hint = m_lastGates.find(address);
    if (hint != m_lastGates.end() && hasAddress(*m_attachments.find(hint->second)))
    {
        return hint->second;
    }
    const auto found = std::find_if(m_attachments.begin(), m_attachments.end(), hasAddress);
    if (found == m_attachments.end())
    {
        return OPEN_GATE;
    }
    m_lastGates[address] = found->first;
    return found->first;
}

const Attachment*
Roster::Find(Mac48Address address) const
{
    const uint32_t gate = FindGate(address);
    return gate == OPEN_GATE ? nullptr : &m_attachments.at(gate);
}

void
Roster::Add(uint32_t gate, const Attachment& attachment)
{
    m_attachments.emplace(gate, attachment);
}

Attachment
Roster::Remove(const IrsFdTerminalNetDevice& terminal)
{
    m_lastGates.clear();
    const auto found =
        std::find_if(m_attachments.begin(), m_attachments.end(), [&](const auto& entry) {
            return PeekPointer(entry.second.terminal) == &terminal;
        });
    return m_attachments.extract(found).mapped();
}

const std::map<uint32_t, Attachment>&
Roster::GetAttachments() const
{
    return m_attachments;
}

} // namespace ns3::irsfd::internal
