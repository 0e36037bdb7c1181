// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-defaults.h"

#include "ns3/config.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/type-id.h"

#include <map>

namespace ns3::irsfd::internal
{

namespace
{

TypeId::AttributeInformation
FindAttribute(const std::string& type, const std::string& name)
{
    TypeId::AttributeInformation attribute;
    TypeId::LookupByName(type).LookupAttributeByName(name, &attribute);
    return attribute;
}

/// A value as a text that is the same for equal values, however each was given.
std::string
Describe(const AttributeValue& value, Ptr<const AttributeChecker> checker)
{
    const Ptr<AttributeValue> valid = checker->CreateValidValue(value);
    const auto pointer = DynamicCast<PointerValue>(valid);
    if (!pointer || !pointer->GetObject())
    {
        return valid ? valid->SerializeToString(checker) : "";
    }
    // An object, such as a random variable, would be written as its address.
    const TypeId type = pointer->GetObject()->GetInstanceTypeId();
    std::string text = type.GetName();
    for (size_t n = 0; n < type.GetAttributeN(); ++n)
    {
        StringValue part;
        pointer->GetObject()->GetAttributeFailSafe(type.GetAttribute(n).name, part);
        text += '|' + part.Get();
    }
    return text;
}

bool
HasDefault(const TypeId::AttributeInformation& attribute, Ptr<const AttributeValue> value)
{
    return value && Describe(*attribute.initialValue, attribute.checker) ==
                        Describe(*value, attribute.checker);
}

/// A file that ConfigStore saved sets every default, chosen or not. The sign of it is that a
/// default which no script has reason to repeat has been set to what it was.
bool
WereAllDefaultsLoaded()
{
    const TypeId::AttributeInformation witness = FindAttribute("ns3::ArpCache", "MaxRetries");
    return witness.initialValue != witness.originalInitialValue &&
           HasDefault(witness, witness.originalInitialValue);
}

} // namespace

void
SetDefaultUnlessChosen(const std::string& type,
                       const std::string& name,
                       const AttributeValue& value)
{
    // Setting a default always stores a new object, which tells who set it.
    static std::map<std::string, Ptr<const AttributeValue>> ours;
    Ptr<const AttributeValue>& own = ours[type + "::" + name];
    const TypeId::AttributeInformation attribute = FindAttribute(type, name);
    if (attribute.initialValue == attribute.originalInitialValue || attribute.initialValue == own ||
        (WereAllDefaultsLoaded() &&
         (HasDefault(attribute, attribute.originalInitialValue) || HasDefault(attribute, own))))
    {
        Config::SetDefault(type + "::" + name, value);
        own = FindAttribute(type, name).initialValue;
    }
}

} // namespace ns3::irsfd::internal
