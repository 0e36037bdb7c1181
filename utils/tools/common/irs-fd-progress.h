// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PROGRESS_H
#define IRS_FD_PROGRESS_H

#include "ns3/nstime.h"

namespace ns3::irsfd::tools
{

/**
 * A line on standard error that tells how far a program is, and how long is left. It appears only
 * on a terminal, and only after a few seconds.
 */
namespace progress
{

/// Say that the work has so many like parts, if it has more than one. With 0, nothing is shown.
void Plan(uint64_t parts);

/// Count a part as done.
void EndPart();

/// Run the simulation up to a time, as one part.
void Simulate(Time stop);

} // namespace progress

} // namespace ns3::irsfd::tools

#endif // IRS_FD_PROGRESS_H
