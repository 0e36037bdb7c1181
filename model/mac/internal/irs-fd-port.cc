// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-port.h"

#include "ns3/simulator.h"

namespace ns3::irsfd::internal
{

namespace
{

/// ns-3.35 cannot schedule a lambda.
void
Invoke(std::function<void()> action)
{
    action();
}

} // namespace

void
Port::Schedule(Time delay, std::function<void()> action) const
{
    Simulator::ScheduleWithContext(nodeId, delay, &Invoke, std::move(action));
}

} // namespace ns3::irsfd::internal
