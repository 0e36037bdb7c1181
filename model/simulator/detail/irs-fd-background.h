// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_BACKGROUND_H
#define IRS_FD_BACKGROUND_H

#include "ns3/nstime.h"

#include <functional>

namespace ns3::irsfd::internal
{

// Recurring work that must not keep a simulation going, such as sampling or measuring. Each task
// that checked Simulator::IsFinished() by itself would see the others' events, so all share one.
// When nothing else is scheduled they pause, and Simulator::Run() returns.

/// Run a task after a delay, in place of any that its owner has waiting. Paused tasks resume.
void ScheduleInBackground(const void* owner, Time delay, std::function<void()> task);

/// Forget an owner's waiting task, if it has one. Simulator::Destroy() forgets them all.
void CancelInBackground(const void* owner);

/// Go on after a pause, as the simulation has work again.
void ResumeBackground();

} // namespace ns3::irsfd::internal

#endif // IRS_FD_BACKGROUND_H
