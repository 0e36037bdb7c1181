// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-handover.h"

#include "../simulator/detail/irs-fd-background.h"
#include "../simulator/detail/irs-fd-script-events.h"

#include "ns3/double.h"
#include "ns3/irs-fd-error.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::irsfd
{

NS_LOG_COMPONENT_DEFINE("IrsFdHandover");
NS_OBJECT_ENSURE_REGISTERED(IrsFdHandover);

TypeId
IrsFdHandover::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::irsfd::IrsFdHandover")
            .SetParent<Object>()
            .SetGroupName("IrsFd")
            .AddConstructor<IrsFdHandover>()
            .AddAttribute("Hysteresis",
                          "By how much another cell must be stronger, in dB.",
                          DoubleValue(3),
                          MakeDoubleAccessor(&IrsFdHandover::m_hysteresisDb),
                          MakeDoubleChecker<double>(0, 300))
            .AddAttribute("TimeToTrigger",
                          "For how long it must stay so.",
                          TimeValue(MilliSeconds(160)),
                          MakeTimeAccessor(&IrsFdHandover::m_timeToTrigger),
                          MakeTimeChecker(Time()))
            .AddAttribute("Interruption",
                          "How long a terminal then neither sends nor receives.",
                          TimeValue(MilliSeconds(30)),
                          MakeTimeAccessor(&IrsFdHandover::m_interruption),
                          MakeTimeChecker(Time()))
            .AddAttribute("MeasurementPeriod",
                          "How often the terminals measure the cells.",
                          TimeValue(MilliSeconds(40)),
                          MakeTimeAccessor(&IrsFdHandover::m_period),
                          MakeTimeChecker(MicroSeconds(1)))
            .AddTraceSource("Handover",
                            "A terminal has changed cells, and its interruption begins.",
                            MakeTraceSourceAccessor(&IrsFdHandover::m_handoverTrace),
                            "ns3::irsfd::IrsFdHandover::HandoverTracedCallback");
    return tid;
}

namespace
{

std::vector<Ptr<IrsFdBsNetDevice>>
ToCells(const NetDeviceContainer& baseStations, Ptr<IrsFdChannel> channel)
{
    std::vector<Ptr<IrsFdBsNetDevice>> cells;
    for (auto device = baseStations.Begin(); device != baseStations.End(); ++device)
    {
        cells.push_back(DynamicCast<IrsFdBsNetDevice>(*device));
        Require(channel && cells.back() && cells.back()->GetSharedChannel() == channel,
                "handovers need base stations that are IrsFdBsNetDevices on one channel");
    }
    return cells;
}

std::vector<Ptr<IrsFdTerminalNetDevice>>
ToTerminals(const NetDeviceContainer& devices, Ptr<IrsFdChannel> channel)
{
    std::vector<Ptr<IrsFdTerminalNetDevice>> terminals;
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        terminals.push_back(DynamicCast<IrsFdTerminalNetDevice>(*device));
        Require(terminals.back() && terminals.back()->GetSharedChannel() == channel,
                "only an IrsFdTerminalNetDevice on the base stations' channel can be handed over");
    }
    return terminals;
}

} // namespace

void
IrsFdHandover::Install(const NetDeviceContainer& baseStations, const NetDeviceContainer& terminals)
{
    Require(!m_channel,
            "an IrsFdHandover can be installed only once; call AddBaseStations or AddTerminals");
    Require(baseStations.GetN() > 0, "there is no base station to hand over to");
    const auto first = DynamicCast<IrsFdBsNetDevice>(baseStations.Get(0));
    const Ptr<IrsFdChannel> channel = first ? first->GetSharedChannel() : nullptr;
    ToCells(baseStations, channel); // A refusal leaves it as it was
    ToTerminals(terminals, channel);
    m_channel = channel;
    AddBaseStations(baseStations);
    AddTerminals(terminals);
    internal::ScheduleInBackground(this, m_period, [self = Ptr<IrsFdHandover>(this)] {
        self->Measure();
    });
}

void
IrsFdHandover::AddBaseStations(const NetDeviceContainer& baseStations)
{
    Require(static_cast<bool>(m_channel), "call IrsFdHandover::Install before AddBaseStations");
    for (const Ptr<IrsFdBsNetDevice>& cell : ToCells(baseStations, m_channel))
    {
        cell->m_inService = true;
        if (std::find(m_cells.begin(), m_cells.end(), cell) == m_cells.end())
        {
            m_cells.push_back(cell);
        }
    }
}

void
IrsFdHandover::AddTerminals(const NetDeviceContainer& terminals)
{
    Require(static_cast<bool>(m_channel), "call IrsFdHandover::Install before AddTerminals");
    for (const Ptr<IrsFdTerminalNetDevice>& terminal : ToTerminals(terminals, m_channel))
    {
        m_roamers.push_back({terminal, nullptr, Time(), terminal->GetBaseStation()});
    }
}

void
IrsFdHandover::RemoveBaseStation(Ptr<NetDevice> baseStation)
{
    const auto cell = DynamicCast<IrsFdBsNetDevice>(baseStation);
    const auto found = std::find(m_cells.begin(), m_cells.end(), cell);
    Require(found != m_cells.end(),
            "the base station to remove is not one of this IrsFdHandover's");
    m_cells.erase(found);
    cell->m_inService = false;
    for (Roamer& roamer : m_roamers)
    {
        roamer.target = roamer.target == cell ? nullptr : roamer.target;
        if (roamer.terminal->GetBaseStation() != cell)
        {
            continue;
        }
        roamer.last = cell;
        if (const Ptr<IrsFdBsNetDevice> best = FindStrongest(roamer.terminal, -1))
        {
            Move(roamer, best);
        }
        else
        {
            roamer.stranded = true;
            cell->Detach(roamer.terminal);
        }
    }
}

uint64_t
IrsFdHandover::GetNHandovers() const
{
    return m_handovers;
}

void
IrsFdHandover::DoDispose()
{
    internal::CancelInBackground(this);
    m_channel = nullptr;
    m_cells.clear();
    m_roamers.clear();
    Object::DoDispose();
}

void
IrsFdHandover::Measure()
{
    for (Roamer& roamer : m_roamers)
    {
        if (roamer.terminal->IsLinkUp())
        {
            roamer.last = roamer.terminal->GetBaseStation();
            roamer.stranded = false;
            Consider(roamer);
        }
        else
        {
            Recover(roamer);
        }
    }
    internal::ScheduleInBackground(this, m_period, [self = Ptr<IrsFdHandover>(this)] {
        self->Measure();
    });
}

void
IrsFdHandover::Consider(Roamer& roamer)
{
    const Ptr<IrsFdTerminalNetDevice> terminal = roamer.terminal;
    const double thresholdW = roamer.last->GetExpectedRxPowerW(terminal) * FromDb(m_hysteresisDb);
    const Ptr<IrsFdBsNetDevice> best = FindStrongest(terminal, thresholdW);
    const bool stillStronger = roamer.target && roamer.target != roamer.last &&
                               roamer.target->HasRoom() &&
                               roamer.target->GetExpectedRxPowerW(terminal) > thresholdW;
    if (!stillStronger)
    {
        roamer.target = best;
        roamer.since = Simulator::Now();
    }
    if (best && Simulator::Now() - roamer.since >= m_timeToTrigger)
    {
        Move(roamer, best);
    }
}

Ptr<IrsFdBsNetDevice>
IrsFdHandover::FindStrongest(Ptr<IrsFdTerminalNetDevice> terminal, double thresholdW) const
{
    Ptr<IrsFdBsNetDevice> best;
    for (const Ptr<IrsFdBsNetDevice>& cell : m_cells)
    {
        if (cell == terminal->GetBaseStation() || !cell->HasRoom())
        {
            continue;
        }
        if (const double powerW = cell->GetExpectedRxPowerW(terminal); powerW > thresholdW)
        {
            best = cell;
            thresholdW = powerW;
        }
    }
    return best;
}

void
IrsFdHandover::Move(Roamer& roamer, Ptr<IrsFdBsNetDevice> cell)
{
    const uint32_t nodeId = roamer.terminal->GetNode()->GetId();
    const uint32_t from = roamer.last->GetCellId();
    const uint32_t to = cell->GetCellId();
    NS_LOG_INFO("node " << nodeId << " goes from cell " << from << " to cell " << to);
    cell->AcceptHandover(roamer.terminal, m_interruption);
    roamer.target = nullptr;
    roamer.last = cell;
    ++m_handovers;
    internal::ScheduleOnNode(nodeId, Time(), [self = Ptr<IrsFdHandover>(this), nodeId, from, to] {
        self->m_handoverTrace(nodeId, from, to);
    });
}

void
IrsFdHandover::Recover(Roamer& roamer)
{
    if (!roamer.last || !roamer.terminal->GetSharedChannel())
    {
        return;
    }
    if (roamer.last->IsLinkUp() && !roamer.stranded)
    {
        roamer.last = nullptr; // The script has detached it
    }
    else if (const Ptr<IrsFdBsNetDevice> best = FindStrongest(roamer.terminal, -1))
    {
        NS_LOG_INFO("node " << roamer.terminal->GetNode()->GetId()
                            << " has lost its cell, and attaches to cell " << best->GetCellId());
        roamer.last = best;
        roamer.stranded = false;
        best->Attach(roamer.terminal);
    }
}

} // namespace ns3::irsfd
