// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SCRIPT_EVENTS_H
#define IRS_FD_SCRIPT_EVENTS_H

#include "ns3/event-impl.h"
#include "ns3/nstime.h"

#include <functional>
#include <optional>

namespace ns3::irsfd::internal
{

/// An event of the module's that belongs to no node, and would otherwise pass for the script's.
class ModuleEvent : public EventImpl
{
  public:
    explicit ModuleEvent(std::function<void()> action);

  private:
    void Notify() override;

    std::function<void()> m_action;
};

/// Run something after a delay, in a node's context. ns-3.35 cannot schedule a lambda itself.
void ScheduleOnNode(uint32_t nodeId, Time delay, std::function<void()> action);

/**
 * Call this from a background task, and seldom, as it goes through all waiting events.
 * @return the time of the last that the script has scheduled outside any node, such as its Stop
 */
std::optional<Time> FindLastScriptEvent();

} // namespace ns3::irsfd::internal

#endif // IRS_FD_SCRIPT_EVENTS_H
