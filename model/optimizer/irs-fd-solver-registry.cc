// SPDX-License-Identifier: GPL-2.0-only

#include "../common/detail/irs-fd-names.h"
#include "internal/baselines/irs-fd-baseline-solver.h"
#include "internal/fast/irs-fd-fast-solver.h"
#include "internal/paper/irs-fd-paper-solver.h"
#include "irs-fd-solver.h"

#include "ns3/irs-fd-error.h"

#include <algorithm>
#include <map>

namespace ns3::irsfd
{

namespace
{

std::map<std::string, SolverFactory>&
GetFactories()
{
    static std::map<std::string, SolverFactory> factories{
        {"fast", internal::MakeFastSolver},
        {"sca", internal::MakeScaSolver},
        {"element-wise", internal::MakeElementWiseSolver},
    };
    return factories;
}

/// The entry of that name, or else the only one that has it in another letter case. An unknown
/// name throws an Error that lists the known ones.
template <typename Value>
const Value&
Find(const char* what, const std::map<std::string, Value>& table, const std::string& name)
{
    const auto isAlike = [&name](const auto& other) {
        return internal::FoldCase(other.first) == internal::FoldCase(name);
    };
    auto entry = table.find(name);
    if (entry == table.end() && std::count_if(table.begin(), table.end(), isAlike) == 1)
    {
        entry = std::find_if(table.begin(), table.end(), isAlike);
    }
    if (entry == table.end())
    {
        std::string known;
        for (const auto& other : table)
        {
            known += (known.empty() ? "" : ", ") + other.first;
        }
        Fail("unknown ", what, " '", name, "'; use one of: ", known);
    }
    return entry->second;
}

} // namespace

IrsMode
ParseIrsMode(const std::string& name)
{
    static const std::map<std::string, IrsMode> modes{
        {"optimized", IrsMode::OPTIMIZED},
        {"si-only", IrsMode::SI_ONLY},
        {"si-only-relaxed", IrsMode::SI_ONLY_RELAXED},
        {"dl-only", IrsMode::DL_ONLY},
        {"ul-only", IrsMode::UL_ONLY},
        {"random", IrsMode::RANDOM},
        {"none", IrsMode::NONE},
        {"measured", IrsMode::MEASURED},
    };
    return Find("IRS mode", modes, name);
}

void
RegisterSolver(const std::string& name, SolverFactory factory)
{
    Require(!name.empty(), "a solver needs a name");
    Require(static_cast<bool>(factory), "solver '", name, "' needs a factory");
    const bool added = GetFactories().emplace(name, std::move(factory)).second;
    Require(added, "a solver named '", name, "' is already registered");
}

std::unique_ptr<Solver>
MakeSolver(const std::string& name, const SolverOptions& options)
{
    options.Validate();
    Require(options.irs != IrsMode::MEASURED,
            "IRS mode measured takes its readings on the air; use it in a packet simulation");
    const SolverFactory& factory = Find("solver", GetFactories(), name);
    const SolverFactory checked = [&](const SolverOptions& settings) {
        std::unique_ptr<Solver> solver = factory(settings);
        Require(solver != nullptr, "the factory of solver '", name, "' made no solver");
        return solver;
    };
    return options.irs == IrsMode::OPTIMIZED ? checked(options)
                                             : internal::MakeBaselineSolver(checked, options);
}

} // namespace ns3::irsfd
