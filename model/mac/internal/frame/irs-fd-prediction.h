// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PREDICTION_H
#define IRS_FD_PREDICTION_H

#include "ns3/irs-fd-rates.h"

namespace ns3::irsfd::internal
{

/**
 * The SINRs that a base station expects of an allocation.
 *
 * The solver's closed form charges the SI's error for every dimension that it could take, also
 * where the known SI has taken that dimension already. So here the simulated receiver itself is run
 * on a fixed sample of errors of the stated size, and each UL SINR is that of its mean rate.
 */
Rates Predict(const Problem& problem, const Allocation& allocation);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_PREDICTION_H
