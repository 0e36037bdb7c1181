// SPDX-License-Identifier: GPL-2.0-only

#include "../fixtures/irs-fd-test-support.h"

#include "ns3/irs-fd-json.h"

#include <cmath>
#include <fstream>

namespace ns3::irsfd::test::json_suite
{

namespace
{

void
JsonIsExact()
{
    const std::vector<double> numbers{0.1, 0.1 + 0.2, -1e-300, NAN, -INFINITY};
    IRS_FD_EXPECT(Json(numbers).GetText() == "[0.1, 0.30000000000000004, -1e-300, null, null]");
    IRS_FD_EXPECT(Json("a\"b\\\n").GetText() == R"("a\"b\\\u000a")");
    IRS_FD_EXPECT_ERROR(Json::List().Set("a", 1), "object");

    JsonFile file(TempFile("out.json"));
    file.Set("a", Json::Object().Set("b", true).Set("c", Json::List()));
    file.BeginList("d");
    file.Append(1);
    file.Append(std::optional<double>());
    file.Commit();
    std::ifstream stream(TempFile("out.json"));
    std::string text;
    for (std::string word; stream >> word;)
    {
        text += word;
    }
    IRS_FD_EXPECT(text == R"({"a":{"b":true,"c":[]},"d":[1,null]})");
}

const Suite SUITE("irs-fd-json", {{"JSON is exact", JsonIsExact}});

} // namespace

} // namespace ns3::irsfd::test::json_suite
