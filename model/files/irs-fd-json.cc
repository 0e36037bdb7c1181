// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-json.h"

#include "ns3/irs-fd-error.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string_view>

namespace ns3::irsfd
{

namespace
{

/// The shortest text that reads back as this number.
std::string
FormatNumber(double value)
{
    std::array<char, 32> text{};
    for (int digits = 15; digits <= std::numeric_limits<double>::max_digits10; ++digits)
    {
        std::snprintf(text.data(), text.size(), "%.*g", digits, value);
        if (std::strtod(text.data(), nullptr) == value)
        {
            break;
        }
    }
    return text.data();
}

} // namespace

Json::Json(bool value)
    : m_text(value ? "true" : "false")
{
}

Json::Json(double value)
    : m_text(std::isfinite(value) ? FormatNumber(value) : "null")
{
}

Json::Json(const char* text)
    : Json(std::string(text))
{
}

Json::Json(const std::string& text)
    : m_text("\"")
{
    constexpr std::string_view HEX = "0123456789abcdef";
    for (const char letter : text)
    {
        const auto code = static_cast<unsigned char>(letter);
        if (code < ' ')
        {
            m_text += {'\\', 'u', '0', '0', HEX[code / 16], HEX[code % 16]};
        }
        else if (letter == '"' || letter == '\\')
        {
            m_text += {'\\', letter};
        }
        else
        {
            m_text += letter;
        }
    }
    m_text += '"';
}

Json
Json::Object()
{
    Json object;
    object.m_text = std::string("{}");
    return object;
}

Json
Json::List()
{
    Json list;
    list.m_text = std::string("[]");
    return list;
}

Json&
Json::Set(const std::string& key, const Json& value)
{
    return Insert('}', Json(key).m_text + ": " + value.m_text);
}

Json&
Json::Append(const Json& value)
{
    return Insert(']', std::string(value.m_text));
}

Json&
Json::Insert(char closer, const std::string& item)
{
    Require(m_text.back() == closer, "Set() needs a JSON object, and Append() a list");
    m_text.pop_back();
    m_text.append(m_text.size() > 1 ? ", " : "").append(item).push_back(closer);
    return *this;
}

const std::string&
Json::GetText() const
{
    return m_text;
}

JsonFile::JsonFile(const std::string& path)
{
    if (!path.empty())
    {
        m_file.emplace(path);
    }
    Write("{");
}

JsonFile&
JsonFile::Set(const std::string& key, const Json& value)
{
    BeginMember(key);
    Write(value.GetText());
    return *this;
}

void
JsonFile::BeginList(const std::string& key)
{
    BeginMember(key);
    Write("[");
    m_listItems = 0;
}

void
JsonFile::Append(const Json& value)
{
    if (!m_listItems)
    {
        Fail("Append() needs BeginList() first");
    }
    Write((*m_listItems)++ > 0 ? ",\n    " : "\n    ");
    Write(value.GetText());
}

void
JsonFile::Commit()
{
    EndList();
    Write("\n}\n");
    if (m_file)
    {
        m_file->Commit();
    }
}

void
JsonFile::BeginMember(const std::string& key)
{
    EndList();
    Write(m_hasMembers ? ",\n  " : "\n  ");
    Write(Json(key).GetText() + ": ");
    m_hasMembers = true;
}

void
JsonFile::EndList()
{
    if (m_listItems)
    {
        Write("\n  ]");
        m_listItems.reset();
    }
}

void
JsonFile::Write(const std::string& text)
{
    if (m_file)
    {
        m_file->Write(text);
    }
}

} // namespace ns3::irsfd
