// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-compat.h"
#include "ns3/object.h"
#include "ns3/string.h"

namespace ns3::irsfd::test::compat_suite
{
namespace
{

enum class Colour : uint8_t
{
    RED,
    GREEN
};

/// Has one enum attribute in a data member and one behind methods.
class Flag : public Object
{
  public:
    static TypeId GetTypeId()
    {
        const auto checker =
            MakeEnumAttributeChecker<Colour>({{Colour::RED, "red"}, {Colour::GREEN, "green"}});
        static const TypeId tid =
            TypeId("ns3::irsfd::test::Flag")
                .SetParent<Object>()
                .HideFromDocumentation()
                .AddAttribute("Field",
                              "A data member.",
                              MakeEnumValue(Colour::GREEN),
                              MakeEnumAttributeAccessor(&Flag::field),
                              checker)
                .AddAttribute("Stripe",
                              "A pair of methods.",
                              MakeEnumValue(Colour::GREEN),
                              MakeEnumAttributeAccessor(&Flag::SetStripe, &Flag::GetStripe),
                              checker);
        return tid;
    }

    void SetStripe(Colour colour)
    {
        m_stripe = colour;
    }

    Colour GetStripe() const
    {
        return m_stripe;
    }

    Colour field{Colour::RED};

  private:
    Colour m_stripe{Colour::RED};
};

void
DefaultsApply()
{
    const auto flag = CreateObject<Flag>();
    IRS_FD_EXPECT(flag->field == Colour::GREEN);
    IRS_FD_EXPECT(flag->GetStripe() == Colour::GREEN);
}

void
NamesAndValuesRoundTrip()
{
    const auto flag = CreateObject<Flag>();
    for (const char* attribute : {"Field", "Stripe"})
    {
        const Context context(attribute);
        StringValue name;
        flag->SetAttribute(attribute, MakeEnumValue(Colour::RED));
        flag->GetAttribute(attribute, name);
        NS_TEST_EXPECT_MSG_EQ(name.Get(), "red", "set by value");
        flag->SetAttribute(attribute, StringValue("green"));
        flag->GetAttribute(attribute, name);
        NS_TEST_EXPECT_MSG_EQ(name.Get(), "green", "set by name");
        flag->SetAttribute(attribute, StringValue("ReD"));
        IRS_FD_EXPECT(!flag->SetAttributeFailSafe(attribute, StringValue("blue")));
        flag->GetAttribute(attribute, name);
        NS_TEST_EXPECT_MSG_EQ(name.Get(),
                              "red",
                              "set in any letter case, and only to a known name");
    }
}

const Suite SUITE("irs-fd-compat",
                  {{"enum attributes take their defaults", DefaultsApply},
                   {"enum attributes are set by name or by value", NamesAndValuesRoundTrip}});

} // namespace
} // namespace ns3::irsfd::test::compat_suite
