// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-script-events.h"

#include "ns3/global-value.h"
#include "ns3/map-scheduler.h"
#include "ns3/object-factory.h"
#include "ns3/simulator.h"

namespace ns3::irsfd::internal
{

namespace
{

std::optional<Time> g_lastScriptEvent;

/// A queue of events that notes the script's.
class ScriptEventFinder : public MapScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::irsfd::internal::ScriptEventFinder")
                                .SetParent<MapScheduler>()
                                .HideFromDocumentation()
                                .AddConstructor<ScriptEventFinder>();
        return tid;
    }

    void Insert(const Event& event) override
    {
        if (event.key.m_context == Simulator::NO_CONTEXT && !event.impl->IsCancelled() &&
            !dynamic_cast<ModuleEvent*>(event.impl))
        {
            g_lastScriptEvent = Max(g_lastScriptEvent.value_or(Time()), TimeStep(event.key.m_ts));
        }
        MapScheduler::Insert(event);
    }
};

void
MoveEventsTo(TypeId queue)
{
    ObjectFactory factory;
    factory.SetTypeId(queue);
    Simulator::SetScheduler(factory);
}

} // namespace

ModuleEvent::ModuleEvent(std::function<void()> action)
    : m_action(std::move(action))
{
}

void
ModuleEvent::Notify()
{
    m_action();
}

void
ScheduleOnNode(uint32_t nodeId, Time delay, std::function<void()> action)
{
    using Action = std::function<void()>;
    Simulator::ScheduleWithContext(nodeId, delay, +[](Action run) { run(); }, std::move(action));
}

std::optional<Time>
FindLastScriptEvent()
{
    // ns-3 shows its waiting events only to a queue that takes over. All queues keep one order.
    g_lastScriptEvent.reset();
    MoveEventsTo(ScriptEventFinder::GetTypeId());
    TypeIdValue usual;
    GlobalValue::GetValueByName("SchedulerType", usual);
    MoveEventsTo(usual.Get());
    return g_lastScriptEvent;
}

} // namespace ns3::irsfd::internal
