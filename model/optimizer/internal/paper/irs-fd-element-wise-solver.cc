// SPDX-License-Identifier: GPL-2.0-only

#include "../../detail/irs-fd-archive.h"
#include "irs-fd-element-sweep.h"
#include "irs-fd-paper-solver.h"
#include "irs-fd-paper-starts.h"
#include "irs-fd-precoder-program.h"

#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-rates.h"

namespace ns3::irsfd::internal
{

namespace
{

/// A Newton step of the semidefinite program costs O(Nt^6): about a second at this size.
constexpr Eigen::Index MAX_TX_ANTENNAS = 32;

/// A sweep holds each user's path to each element for each user's terms: up to 8 GiB at this size.
constexpr Eigen::Index MAX_SWEPT_PATHS = 1 << 28;

class ElementWiseSolver : public PaperSolver
{
  public:
    explicit ElementWiseSolver(const SolverOptions& options)
        : PaperSolver("element-wise", options)
    {
    }

    void CheckScope(const Problem& problem) const override
    {
        const Dimensions size = problem.GetDimensions();
        Require(size.dlUsers == 0 || size.txAntennas <= MAX_TX_ANTENNAS,
                "solver 'element-wise' handles up to ",
                MAX_TX_ANTENNAS,
                " transmit antennas, not ",
                size.txAntennas,
                "; use solver 'fast'");
        const Eigen::Index users = size.dlUsers + size.ulUsers;
        Require(problem.fixedReflection || users * users * size.elements <= MAX_SWEPT_PATHS,
                "solver 'element-wise' cannot hold ",
                users,
                " users with ",
                size.elements,
                " elements: the limit of users x users x elements is ",
                MAX_SWEPT_PATHS,
                "; use solver 'fast'");
        PaperSolver::CheckScope(problem);
    }

  protected:
    Solution Run(const Problem& problem, const Allocation* start) override
    {
        Allocation best = start != nullptr ? HoldPowers(problem, *start)
                                           : GetElementWiseStart(problem, GetOptions().seed);
        best.decodingOrder = problem.GetDecodingOrder();
        double wsr = Evaluate(problem, best).wsr;
        // A step can lose only what its solver's tolerance allows, or by rescaling to full power.
        const auto keepIfBetter = [&](Allocation next) {
            const double nextWsr = Evaluate(problem, next).wsr;
            if (nextWsr >= wsr)
            {
                wsr = nextWsr;
                best = std::move(next);
            }
        };
        if (problem.dlUsers.empty() && problem.ulUsers.empty())
        {
            return {best, {Termination::CONVERGED, 0, 1, {wsr}}};
        }
        Summary summary = Repeat(wsr, [&] {
            keepIfBetter(UpdateTransmitters(problem, best));
            if (!problem.fixedReflection)
            {
                keepIfBetter(UpdateSurface(problem, best));
            }
            return wsr;
        });
        return {std::move(best), std::move(summary)};
    }

    /// Go on from the last frame, whatever has changed, unless the cold start is better.
    Solution DoTrack(const Problem& problem) override
    {
        const Allocation start = GetElementWiseStart(problem, GetOptions().seed, &m_last);
        Solution solution = DoSolve(problem, &start);
        m_last = solution.allocation;
        return solution;
    }

  private:
    void Exchange(Archive& archive) override
    {
        archive(m_last);
    }

    /// Step 3.
    static Allocation UpdateTransmitters(const Problem& problem, Allocation allocation)
    {
        const RelaxedPrecoders relaxed = SolvePrecoderProgram(problem, allocation);
        allocation.precoders.front() =
            RecoverPrecoder(relaxed, Combine(problem.bands.front(), allocation.reflection).dl);
        allocation.ulPowersW = relaxed.ulPowersW;
        return HoldPowers(problem, std::move(allocation));
    }

    /// Steps 4 to 10.
    Allocation UpdateSurface(const Problem& problem, Allocation allocation) const
    {
        const auto published = [this](const ElementTerms& terms, std::complex<double> present) {
            // Only a penalty that is too small leaves the optimum inside the circle.
            const std::complex<double> next =
                OnUnitCircle(SolveElementProgram(terms, present, GetOptions().penalty));
            return GetElementValue(terms, next) >= GetElementValue(terms, present) ? next : present;
        };
        const ElementRule rule =
            GetOptions().exactElementUpdate ? ElementRule(FindBestPhase) : ElementRule(published);
        allocation.reflection = SweepElements(problem, allocation, rule);
        return allocation;
    }

    Allocation m_last; ///< The allocation last tracked
};

} // namespace

std::unique_ptr<Solver>
MakeElementWiseSolver(const SolverOptions& options)
{
    return std::make_unique<ElementWiseSolver>(options);
}

} // namespace ns3::irsfd::internal
