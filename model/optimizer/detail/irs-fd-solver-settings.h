// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SOLVER_SETTINGS_H
#define IRS_FD_SOLVER_SETTINGS_H

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ns3::irsfd::internal
{

/// The default and the range of one of the solver's settings, in the units that users give.
struct SolverSetting
{
    /// An empty optional is "off". Text lists the choices, with the default first.
    std::variant<bool, uint32_t, double, std::optional<double>, std::string> initial;
    std::vector<double> range{}; ///< The least and the most, if it is a number
};

/// By the flag's name. The programs' flags and Python's keywords are both made from this.
const std::map<std::string, SolverSetting>& GetSolverSettings();

} // namespace ns3::irsfd::internal

#endif // IRS_FD_SOLVER_SETTINGS_H
