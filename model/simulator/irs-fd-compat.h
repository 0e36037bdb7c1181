// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_COMPAT_H
#define IRS_FD_COMPAT_H

#include "ns3/enum.h"

#include <algorithm>
#include <cctype>
#include <functional>
#include <initializer_list>
#include <utility>
#include <vector>

// Enum attributes that compile on every supported ns-3. Up to 3.40, EnumValue and EnumChecker hold
// an int and reject scoped enums; from 3.41 they are templates.

namespace ns3::irsfd
{
namespace internal
{

// Overload resolution tells a class from a class template, so no version number is needed.
template <typename Enum, typename Class>
Class ForEnum();
template <typename Enum, template <typename> class Template>
Template<Enum> ForEnum();

template <typename Enum>
using EnumValueOf = decltype(ForEnum<Enum, EnumValue>());
template <typename Enum>
using EnumCheckerOf = decltype(ForEnum<Enum, EnumChecker>());
template <typename Enum>
using StoredEnum = decltype(EnumValueOf<Enum>().Get());

/// Reads and writes an enum attribute through two functions.
template <typename Owner, typename Enum>
class EnumAccessor : public AccessorHelper<Owner, EnumValueOf<Enum>>
{
  public:
    /**
     * @param set writes the attribute
     * @param get reads it
     */
    EnumAccessor(std::function<void(Owner*, Enum)> set, std::function<Enum(const Owner*)> get)
        : m_set(std::move(set)),
          m_get(std::move(get))
    {
    }

    bool HasGetter() const override
    {
        return true;
    }

    bool HasSetter() const override
    {
        return true;
    }

  private:
    bool DoSet(Owner* owner, const EnumValueOf<Enum>* value) const override
    {
        m_set(owner, static_cast<Enum>(value->Get()));
        return true;
    }

    bool DoGet(const Owner* owner, EnumValueOf<Enum>* value) const override
    {
        value->Set(static_cast<StoredEnum<Enum>>(m_get(owner)));
        return true;
    }

    std::function<void(Owner*, Enum)> m_set; //!< Writes the attribute
    std::function<Enum(const Owner*)> m_get; //!< Reads the attribute
};

/// Takes an enumerator's name in any letter case, and refuses an unknown one, where ns-3 aborts.
template <typename Enum>
class AnyCaseEnumChecker : public EnumCheckerOf<Enum>
{
  public:
    /// @param names each enumerator with its name
    explicit AnyCaseEnumChecker(std::initializer_list<std::pair<Enum, const char*>> names)
        : m_names(names.begin(), names.end())
    {
        for (const auto& [value, name] : m_names)
        {
            this->Add(static_cast<StoredEnum<Enum>>(value), name);
        }
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<Value>();
    }

  private:
    /// What ns-3 reads a text into.
    struct Value : EnumValueOf<Enum>
    {
        bool DeserializeFromString(std::string text, Ptr<const AttributeChecker> checker) override
        {
            const auto same = [](unsigned char a, unsigned char b) {
                return std::tolower(a) == std::tolower(b);
            };
            for (const auto& [value, name] :
                 dynamic_cast<const AnyCaseEnumChecker&>(*checker).m_names)
            {
                if (std::equal(text.begin(), text.end(), name.begin(), name.end(), same))
                {
                    this->Set(static_cast<StoredEnum<Enum>>(value));
                    return true;
                }
            }
            return false;
        }
    };

    std::vector<std::pair<Enum, std::string>> m_names; //!< Each enumerator with its name
};

} // namespace internal

/**
 * @ingroup irs-fd
 * @param value an enumerator, scoped or not
 * @return the EnumValue that holds it
 */
template <typename Enum>
internal::EnumValueOf<Enum>
MakeEnumValue(Enum value)
{
    return internal::EnumValueOf<Enum>(static_cast<internal::StoredEnum<Enum>>(value));
}

/**
 * @ingroup irs-fd
 * @param member the data member that holds an enum attribute
 * @return its accessor
 */
template <typename Owner, typename Enum>
Ptr<const AttributeAccessor>
MakeEnumAttributeAccessor(Enum Owner::* member)
{
    return Create<internal::EnumAccessor<Owner, Enum>>(
        [member](Owner* owner, Enum value) { owner->*member = value; },
        [member](const Owner* owner) { return owner->*member; });
}

/**
 * @ingroup irs-fd
 * @param setter the method that writes an enum attribute
 * @param getter the method that reads it
 * @return its accessor
 */
template <typename Owner, typename Enum>
Ptr<const AttributeAccessor>
MakeEnumAttributeAccessor(void (Owner::*setter)(Enum), Enum (Owner::*getter)() const)
{
    return Create<internal::EnumAccessor<Owner, Enum>>(setter, getter);
}

/**
 * @ingroup irs-fd
 * @param names each enumerator with its name
 * @return the checker of an enum attribute
 */
template <typename Enum>
Ptr<const AttributeChecker>
MakeEnumAttributeChecker(std::initializer_list<std::pair<Enum, const char*>> names)
{
    return Create<internal::AnyCaseEnumChecker<Enum>>(names);
}

} // namespace ns3::irsfd

#endif // IRS_FD_COMPAT_H
