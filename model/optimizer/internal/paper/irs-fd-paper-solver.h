// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PAPER_SOLVER_H
#define IRS_FD_PAPER_SOLVER_H

#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd::internal
{

/// `sca`: Algorithm 1 of Qiu et al., arXiv:2306.14102.
std::unique_ptr<Solver> MakeScaSolver(const SolverOptions& options);

/// `element-wise`: Algorithm 2 of the same paper.
std::unique_ptr<Solver> MakeElementWiseSolver(const SolverOptions& options);

/// What the two algorithms share: the model that they assume, and the rule that stops them.
class PaperSolver : public Solver
{
  public:
    /// `name` is the solver's, for messages.
    PaperSolver(std::string name, SolverOptions options);

    bool Handles(Feature feature) const override;
    void CheckScope(const Problem& problem) const override;

  protected:
    Solution DoSolve(const Problem& problem, const Allocation* start) final;

    /**
     * The algorithm itself. Its problem has no rate limits, and its largest weight is the paper's
     * 0.5, so that the tolerance and the penalty mean the same under any scheduler.
     */
    virtual Solution Run(const Problem& problem, const Allocation* start) = 0;

    /// Call `iterate`, which returns the new objective, until it gains less than the tolerance.
    Summary Repeat(double objective, const std::function<double()>& iterate) const;

    /// The settings.
    const SolverOptions& GetOptions() const;

  private:
    std::string m_name;
    SolverOptions m_options;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_PAPER_SOLVER_H
