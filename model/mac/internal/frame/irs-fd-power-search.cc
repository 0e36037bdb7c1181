// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-power-search.h"

#include "../../../common/detail/irs-fd-draws.h"

namespace ns3::irsfd::internal
{

namespace
{

/// As in the prototype of Tewes et al., VTC 2023-Spring.
constexpr size_t KEPT_PATTERNS = 100;

/// A reading this far above the worst that was kept is a change, and not jitter.
constexpr double CHANGED_POWER = 10;

} // namespace

PowerSearch::PowerSearch(uint64_t seed)
    : m_seed(seed)
{
}

uint32_t
PowerSearch::Advance(const ElementModel& model,
                     Eigen::Index elements,
                     uint32_t most,
                     uint32_t total,
                     const Read& read)
{
    uint32_t taken = 0;
    if (m_taken >= total)
    {
        if (read(GetBest(), ++taken) <= CHANGED_POWER * m_kept.rbegin()->first)
        {
            return taken;
        }
        m_taken = 0;
    }
    for (; taken < most && m_taken < total; ++m_taken)
    {
        if (m_taken == 0)
        {
            m_kept.clear();
        }
        std::vector<const Eigen::VectorXcd*> parents;
        for (const auto& [powerW, pattern] : m_kept)
        {
            parents.push_back(&pattern);
        }
        Eigen::VectorXcd pattern(elements);
        for (Eigen::Index m = 0; m < elements; ++m)
        {
            const double draw = DrawUniform(Derive(m_seed, m_draws++));
            pattern[m] = parents.size() < KEPT_PATTERNS
                             ? model.GetCoefficient(2 * PI * draw)
                             : (*parents[static_cast<size_t>(draw * KEPT_PATTERNS)])[m];
        }
        m_kept.emplace(read(pattern, ++taken), pattern);
        if (m_kept.size() > KEPT_PATTERNS)
        {
            m_kept.erase(std::prev(m_kept.end()));
        }
    }
    return taken;
}

const Eigen::VectorXcd&
PowerSearch::GetBest() const
{
    return m_kept.begin()->second;
}

} // namespace ns3::irsfd::internal
