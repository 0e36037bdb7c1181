// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FLAGS_H
#define IRS_FD_FLAGS_H

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ns3::irsfd::tools
{

/// What the name of each of the module's attributes begins with.
constexpr const char* ATTRIBUTE_PREFIX = "ns3::irsfd::IrsFd";

constexpr uint32_t MAX_DROPS = 1'000'000;      ///< In one run of a program
constexpr uint32_t MAX_FRAMES = 1'000'000'000; ///< Likewise, where a flag counts them

/**
 * ns-3's CommandLine with strict values: a bad one throws an Error that names its flag.
 *
 * --PrintHelp, --RngRun and --ns3::Type::Attribute=x work as usual. Every default that the help
 * shows can be passed back, as the SEM campaign manager does. SEM misreads help that holds "--".
 */
class Flags
{
  public:
    using Names = std::vector<std::string>;

    /// An optional number may be "off". Lists are separated by commas, and may be empty.
    using Variable = std::variant<bool*,
                                  uint32_t*,
                                  double*,
                                  std::optional<double>*,
                                  std::string*,
                                  std::vector<uint32_t>*,
                                  std::vector<double>*,
                                  Names*>;

    /// Takes the program's __FILE__, and what it does.
    explicit Flags(std::string file, std::string usage = "");

    /**
     * Add a flag whose default is its variable's present value. The variable must outlive Parse().
     * @param choices if any, the only values allowed
     * @param attributes those that the flag stands for, without ATTRIBUTE_PREFIX
     */
    void Add(const std::string& name,
             const std::string& help,
             Variable variable,
             const Names& choices = {},
             const Names& attributes = {});

    /// Set the variables. --PrintHelp and its kin print and exit. A flag together with the
    /// attribute that it stands for is an error.
    void Parse(int argc, char* argv[]);
    void Parse(const Names& arguments);

    /// @return whether the flag's value differs from its default
    bool WasChanged(const std::string& name) const;

    /// @return whether the user chose the value of a flag, or of an attribute that it stands for
    bool WasChosen(const std::string& name) const;

  protected:
    struct Flag
    {
        std::string name;
        std::string help;
        Variable variable;
        std::string defaultText;
        Names choices;
        Names attributes;
        bool given{false};
    };

    /// The flag of this name, or that stands for the attribute of this name, or null.
    const Flag* Find(const std::string& name) const;

    void ParseArgument(const std::string& argument);
    void RefuseDoubleSettings() const;
    bool WasGiven(const Flag& flag) const;

    std::string m_file;
    std::string m_usage;
    std::vector<Flag> m_flags;
    Names m_attributes; ///< The module's that were set, without their prefix
};

/// The text that a flag would need, to give a variable its present value.
std::string Format(Flags::Variable variable);

/// Run a program's body, and return its exit status. An exception becomes one line of error.
int RunProgram(const std::function<void()>& body);

} // namespace ns3::irsfd::tools

#endif // IRS_FD_FLAGS_H
