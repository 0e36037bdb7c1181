// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-paper-solver.h"

#include "../../../common/detail/irs-fd-interruption.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

constexpr double PAPER_WEIGHT = 0.5;

template <typename SomeProblem, typename Visit>
void
ForEachUser(SomeProblem& problem, const Visit& visit)
{
    std::for_each(problem.dlUsers.begin(), problem.dlUsers.end(), visit);
    std::for_each(problem.ulUsers.begin(), problem.ulUsers.end(), visit);
}

} // namespace

PaperSolver::PaperSolver(std::string name, SolverOptions options)
    : m_name(std::move(name)),
      m_options(std::move(options))
{
}

bool
PaperSolver::Handles(Feature /* feature */) const
{
    return false;
}

void
PaperSolver::CheckScope(const Problem& problem) const
{
    CheckFeatures(problem, "solver '" + m_name + "'");
}

Solution
PaperSolver::DoSolve(const Problem& problem, const Allocation* start)
{
    double largest = 0;
    ForEachUser(problem, [&](const User& user) { largest = std::max(largest, user.weight); });
    Problem scaled = problem;
    ForEachUser(scaled, [&](User& user) {
        user.weight = largest > 0 ? PAPER_WEIGHT * (user.weight / largest) : 0;
        user.maxRate = UNLIMITED;
    });
    Solution solution = Run(scaled, start);
    for (double& objective : solution.summary.objective)
    {
        objective *= largest / PAPER_WEIGHT;
    }
    return solution;
}

Summary
PaperSolver::Repeat(double objective, const std::function<double()>& iterate) const
{
    Summary summary{Termination::BUDGET_SPENT, 0, 1, {objective}};
    while (summary.iterations < m_options.maxIterations)
    {
        Interrupter::Poll();
        const double before = summary.objective.back();
        summary.objective.push_back(iterate());
        ++summary.iterations;
        ++summary.evaluations;
        if (summary.objective.back() - before < m_options.tolerance)
        {
            summary.termination = Termination::CONVERGED;
            break;
        }
    }
    return summary;
}

const SolverOptions&
PaperSolver::GetOptions() const
{
    return m_options;
}

} // namespace ns3::irsfd::internal
