// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-background.h"

#include "ns3/simulator.h"

#include <map>
#include <utility>

namespace ns3::irsfd::internal
{

namespace
{

struct Agenda
{
    struct Task
    {
        const void* owner;
        std::function<void()> run;
    };

    using Tasks = std::multimap<Time, Task>;

    Tasks tasks; ///< By when they are due, and then in the order given
    std::map<const void*, Tasks::iterator> byOwner;
    EventId event;
    bool running{false};
};

/// That of the present simulation. It is a plain pointer, as static owners may outlive any object.
Agenda* g_agenda = nullptr;

void
EndAgenda()
{
    // Owners that only their tasks kept alive cancel as they die, and must find no agenda.
    delete std::exchange(g_agenda, nullptr);
}

void
RunDueTasks()
{
    Agenda& agenda = *g_agenda;
    agenda.running = true;
    while (!agenda.tasks.empty() && agenda.tasks.begin()->first <= Simulator::Now())
    {
        const Agenda::Task task = std::move(agenda.tasks.extract(agenda.tasks.begin()).mapped());
        agenda.byOwner.erase(task.owner);
        task.run();
    }
    agenda.running = false;
    if (!Simulator::IsFinished())
    {
        ResumeBackground();
    }
}

} // namespace

void
ScheduleInBackground(const void* owner, Time delay, std::function<void()> task)
{
    if (!g_agenda)
    {
        g_agenda = new Agenda;
        Simulator::ScheduleDestroy(&EndAgenda);
    }
    CancelInBackground(owner);
    g_agenda->byOwner[owner] =
        g_agenda->tasks.emplace(Simulator::Now() + delay, Agenda::Task{owner, std::move(task)});
    ResumeBackground();
}

void
CancelInBackground(const void* owner)
{
    if (g_agenda && g_agenda->byOwner.count(owner) > 0)
    {
        // Take it out before it dies, as that may cancel others.
        const auto task = g_agenda->tasks.extract(g_agenda->byOwner.extract(owner).mapped());
    }
}

void
ResumeBackground()
{
    if (!g_agenda || g_agenda->running || g_agenda->tasks.empty())
    {
        return;
    }
    const Time delay = Max(g_agenda->tasks.begin()->first - Simulator::Now(), Time());
    if (g_agenda->event.IsExpired() || Simulator::GetDelayLeft(g_agenda->event) > delay)
    {
        Simulator::Remove(g_agenda->event); // A cancelled event would still count as work
        g_agenda->event = Simulator::Schedule(delay, &RunDueTasks);
    }
}

} // namespace ns3::irsfd::internal
