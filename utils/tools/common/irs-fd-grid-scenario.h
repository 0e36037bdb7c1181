// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_GRID_SCENARIO_H
#define IRS_FD_GRID_SCENARIO_H

#include "irs-fd-scenario.h"

namespace ns3::irsfd::tools
{

/// The flags of a hexagonal grid, with users all over each cell. The settings' users are per cell.
struct Grid
{
    uint32_t cells{7};
    double spacingM{60}; ///< A cell then reaches as far as the paper's users stand
    std::vector<uint32_t> halfDuplexCells;

    void AddFlags(Flags& flags, Settings& settings);

    /// Once the flags are parsed, give those that the user left alone the values of any scenario.
    void AdoptScenario(const Flags& flags, Settings& settings);

    Network Build(const Settings& settings) const;
};

} // namespace ns3::irsfd::tools

#endif // IRS_FD_GRID_SCENARIO_H
