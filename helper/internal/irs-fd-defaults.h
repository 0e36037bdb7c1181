// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_DEFAULTS_H
#define IRS_FD_DEFAULTS_H

#include "ns3/attribute.h"

#include <string>

namespace ns3::irsfd::internal
{

/// Set an attribute's default, unless the user has chosen one. An earlier call is no choice.
void SetDefaultUnlessChosen(const std::string& type,
                            const std::string& name,
                            const AttributeValue& value);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_DEFAULTS_H
