// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_OUTPUT_H
#define IRS_FD_OUTPUT_H

#include "ns3/irs-fd-json.h"
#include "ns3/irs-fd-statistics.h"

#include <iosfwd>

namespace ns3::irsfd::tools
{

/// Text in aligned columns: labels to the left, and then numbers to the right.
struct Table
{
    std::vector<std::vector<std::string>>
        rows; ///< The headings first; an empty one is a blank line
    size_t labelColumns{1};
};

std::ostream& operator<<(std::ostream& out, const Table& table);

/// The number with so many decimals, or a dash for NaN.
std::string Fixed(double value, int decimals);

/// @return "dl" or "ul"
const char* GetName(Direction direction);

/// The one line that tells of a null too narrow for the band.
std::string Describe(const IrsFdStatistics::NarrowNull& null);

/// @return standard output, or standard error if one of these outputs goes to standard output
std::ostream& GetReportStream(const std::vector<std::string>& outputPaths);

/// A flag's name and the path given to it, which may be empty.
using NamedPath = std::pair<std::string, std::string>;

/// Throw an Error if an output would replace an input or another output.
void RequireSeparateFiles(const std::vector<NamedPath>& inputs,
                          const std::vector<NamedPath>& outputs);

} // namespace ns3::irsfd::tools

#endif // IRS_FD_OUTPUT_H
