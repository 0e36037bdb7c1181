// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_OPTIMIZER_H
#define IRS_FD_OPTIMIZER_H

#include "ns3/irs-fd-solver.h"
#include "ns3/object.h"
#include "ns3/random-variable-stream.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * A base station's choice of solver, as attributes. They are read when the simulation starts.
 */
class IrsFdOptimizer : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    IrsFdOptimizer();

    /// @return a new solver as the attributes describe, with a seed drawn from this object's stream
    std::unique_ptr<Solver> MakeSolver();

    /// @return the solver's name
    std::string GetSolverName() const;

    /// @return what the phases are chosen for
    IrsMode GetIrsMode() const;

    /// @return whether every scheduled transmitter is held at its budget
    bool IsFullPower() const;

    /// What the IRS mode "measured" may spend.
    struct Readings
    {
        uint32_t count{0};    ///< In one search
        uint32_t symbols{0};  ///< Of one reading
        double frameShare{0}; ///< The most of a frame that they take
    };

    /// @return that budget
    Readings GetReadings() const;

    /// @return a new seed from its stream
    uint64_t DrawSeed();

    /**
     * @param stream the first stream index to use
     * @return the number of streams used
     */
    int64_t AssignStreams(int64_t stream);

  private:
    std::string m_solver;                ///< The solver's name
    std::string m_irs;                   ///< The name of an IrsMode
    uint32_t m_readings{0};              ///< In one search
    uint32_t m_readingSymbols{0};        ///< Of one reading
    double m_readingShare{0};            ///< Of a frame
    bool m_fullPower{false};             ///< See Problem::fullPower
    double m_effort{0};                  ///< See SolverOptions
    std::string m_vectorPath;            ///< See SolverOptions
    double m_tolerance{0};               ///< See SolverOptions
    uint32_t m_maxIterations{0};         ///< See SolverOptions
    double m_penalty{0};                 ///< See SolverOptions
    bool m_exactElementUpdate{false};    ///< See SolverOptions
    Ptr<UniformRandomVariable> m_seeder; ///< Draws the solvers' seeds
};

} // namespace ns3::irsfd

#endif // IRS_FD_OPTIMIZER_H
