// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FAST_SOLVER_H
#define IRS_FD_FAST_SOLVER_H

#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd::internal
{

namespace simd
{
struct Kernels;
}

/// The `fast` solver. Throws an Error if this processor lacks the vector path asked for.
std::unique_ptr<Solver> MakeFastSolver(const SolverOptions& options);

/// The same on given kernels, which must outlive it.
std::unique_ptr<Solver> MakeFastSolverOn(const simd::Kernels& kernels,
                                         const SolverOptions& options);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FAST_SOLVER_H
