// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_NAMES_H
#define IRS_FD_NAMES_H

#include <string>

namespace ns3::irsfd::internal
{

/// A named value in lower case, whatever the locale.
inline std::string
FoldCase(std::string name)
{
    for (char& letter : name)
    {
        letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    }
    return name;
}

} // namespace ns3::irsfd::internal

#endif // IRS_FD_NAMES_H
