// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-handover.h"

#include "ns3/double.h"
#include "ns3/irs-fd-error.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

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

void
IrsFdHandover::Install(const NetDeviceContainer& baseStations, const NetDeviceContainer& terminals)
{
    Require(m_cells.empty(), "an IrsFdHandover can be installed only once");
    Require(baseStations.GetN() > 0, "there is no base station to hand over to");
    std::vector<Ptr<IrsFdBsNetDevice>> cells;
    for (auto device = baseStations.Begin(); device != baseStations.End(); ++device)
    {
        cells.push_back(DynamicCast<IrsFdBsNetDevice>(*device));
        Require(cells.back() &&
                    cells.back()->GetSharedChannel() == cells.front()->GetSharedChannel(),
                "handovers need base stations that are IrsFdBsNetDevices on one channel");
    }
    std::vector<Roamer> roamers;
    for (auto device = terminals.Begin(); device != terminals.End(); ++device)
    {
        const auto terminal = DynamicCast<IrsFdTerminalNetDevice>(*device);
        Require(terminal && terminal->GetSharedChannel() == cells.front()->GetSharedChannel(),
                "only an IrsFdTerminalNetDevice on the base stations' channel can be handed over");
        roamers.push_back({terminal, nullptr, Time()});
    }
    m_cells = std::move(cells);
    m_roamers = std::move(roamers);
    Simulator::Schedule(m_period, &IrsFdHandover::Measure, Ptr<IrsFdHandover>(this));
}

uint64_t
IrsFdHandover::GetNHandovers() const
{
    return m_handovers;
}

void
IrsFdHandover::DoDispose()
{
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
            Consider(roamer);
        }
    }
    if (!m_cells.empty())
    {
        Simulator::Schedule(m_period, &IrsFdHandover::Measure, Ptr<IrsFdHandover>(this));
    }
}

void
IrsFdHandover::Consider(Roamer& roamer)
{
    const Ptr<IrsFdBsNetDevice> serving = roamer.terminal->GetBaseStation();
    const double thresholdW =
        serving->GetExpectedRxPowerW(roamer.terminal) * FromDb(m_hysteresisDb);
    Ptr<IrsFdBsNetDevice> best;
    double bestW = thresholdW;
    bool stillStronger = false;
    for (const Ptr<IrsFdBsNetDevice>& cell : m_cells)
    {
        const double powerW =
            cell != serving && cell->HasRoom() ? cell->GetExpectedRxPowerW(roamer.terminal) : 0;
        stillStronger = stillStronger || (cell == roamer.target && powerW > thresholdW);
        if (powerW > bestW)
        {
            best = cell;
            bestW = powerW;
        }
    }
    if (!stillStronger)
    {
        roamer.target = best;
        roamer.since = Simulator::Now();
    }
    if (!best || Simulator::Now() - roamer.since < m_timeToTrigger)
    {
        return;
    }
    const uint32_t nodeId = roamer.terminal->GetNode()->GetId();
    NS_LOG_INFO("node " << nodeId << " goes from cell " << serving->GetCellId() << " to cell "
                        << best->GetCellId());
    best->AcceptHandover(roamer.terminal, m_interruption);
    roamer.target = nullptr;
    ++m_handovers;
    m_handoverTrace(nodeId, serving->GetCellId(), best->GetCellId());
}

} // namespace ns3::irsfd
