// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-output.h"

#include "ns3/irs-fd-error.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <iostream>

namespace ns3::irsfd::tools
{

std::ostream&
operator<<(std::ostream& out, const Table& table)
{
    std::vector<size_t> widths(table.rows.front().size());
    for (const auto& row : table.rows)
    {
        for (size_t column = 0; column < row.size(); ++column)
        {
            widths.at(column) = std::max(widths.at(column), row[column].size());
        }
    }
    for (const auto& row : table.rows)
    {
        for (size_t column = 0; column < row.size(); ++column)
        {
            const std::string padding(widths[column] - row[column].size(), ' ');
            out << (column > 0 ? "  " : "")
                << (column < table.labelColumns ? row[column] + padding : padding + row[column]);
        }
        out << '\n';
    }
    return out;
}

std::string
Fixed(double value, int decimals)
{
    if (std::isnan(value))
    {
        return "-";
    }
    std::ostringstream text;
    text << std::fixed << std::setprecision(decimals) << value;
    return text.str();
}

const char*
GetName(Direction direction)
{
    return direction == Direction::DOWNLINK ? "dl" : "ul";
}

std::string
Describe(const IrsFdStatistics::NarrowNull& null)
{
    return "Note: a typical frame leaves " + Fixed(null.flatDb, 0) +
           " dB of self-interference on this flat channel, but would leave " +
           Fixed(null.widebandDb, 0) + " dB over the real bandwidth; see --subBands.";
}

std::ostream&
GetReportStream(const std::vector<std::string>& outputPaths)
{
    for (const std::string& path : outputPaths)
    {
        if (path != "/dev/null" && IsStandardOutput(path))
        {
            return std::cerr;
        }
    }
    return std::cout;
}

void
RequireSeparateFiles(const std::vector<NamedPath>& inputs, const std::vector<NamedPath>& outputs)
{
    std::vector<NamedPath> taken = inputs;
    for (const auto& [flag, path] : outputs)
    {
        for (const auto& [otherFlag, otherPath] : taken)
        {
            if (IsSameFile(path, otherPath))
            {
                Fail("--", flag, " and --", otherFlag, " are the same file, ", path);
            }
        }
        taken.emplace_back(flag, path);
    }
}

} // namespace ns3::irsfd::tools
