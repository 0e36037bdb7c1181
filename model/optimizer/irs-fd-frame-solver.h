// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FRAME_SOLVER_H
#define IRS_FD_FRAME_SOLVER_H

#include "irs-fd-solver.h"

#include "ns3/irs-fd-rates.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * A solved frame. In half duplex, rates are means over the whole frame and there is no SI.
 */
struct FrameResult
{
    FrameAllocation frame;  ///< What is sent
    Rates rates;            ///< What it achieves
    Summary summary;        ///< The work done
    double solveSeconds{0}; ///< Wall-clock time in the solver alone
};

/**
 * @ingroup irs-fd
 * Solves frames in full or half duplex, with no simulation. In half duplex each direction has half
 * the time, its own phases and its whole power budget.
 */
class FrameSolver
{
  public:
    /// The first two arguments are those of MakeSolver().
    FrameSolver(const std::string& solver, const SolverOptions& options, bool halfDuplex);

    /// Solve from cold.
    FrameResult Solve(const Problem& problem);

    /// Improve a feasible allocation.
    FrameResult Solve(const Problem& problem, const FrameAllocation& start);

    /// Solve the next frame of a sequence, warm from the earlier ones.
    FrameResult Track(const Problem& problem);

    /// Give the rates of an allocation as it is, feasible or not.
    FrameResult Score(const Problem& problem, const FrameAllocation& frame);

  private:
    friend class internal::Archive;

    enum class Part
    {
        WHOLE,
        DOWNLINK,
        UPLINK,
    };
    using Call = std::function<Solution(Solver&, const Problem&, Part)>;

    static Allocation GetPart(const FrameAllocation& frame, Part part);
    void Exchange(internal::Archive& archive);
    FrameResult Run(const Problem& problem, const Call& call);
    FrameResult RunPart(const Problem& problem, Part part, const Call& call);

    std::unique_ptr<Solver> m_solver;   ///< For whole frames, or for the DL's halves
    std::unique_ptr<Solver> m_ulSolver; ///< For the UL's halves; null in full duplex
};

/// @return the SI at a receive antenna over the BS's power, before any canceller; NaN if either
/// the BS is silent or it has no receive antenna, and minus infinity in half duplex
double GetResidualSiDb(const Problem& problem, const FrameResult& result);

} // namespace ns3::irsfd

#endif // IRS_FD_FRAME_SOLVER_H
