// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_OUTPUT_FILE_H
#define IRS_FD_OUTPUT_FILE_H

#include <memory>
#include <string>
#include <string_view>

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * A file that appears whole or not at all.
 *
 * Until Commit() the text has no name on disk, so an error, Ctrl-C or a kill leaves the folder as
 * it was. A symbolic link is followed. A pipe or a device, such as /dev/stdout, gets all the text
 * at Commit().
 */
class OutputFile
{
  public:
    /**
     * Throw an Error at once if the path cannot be written.
     * @param path where the file will appear
     */
    explicit OutputFile(const std::string& path);

    /// Discard the text, unless it was committed.
    ~OutputFile();

    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;

    /**
     * Append text. Throws an Error if the disk is full.
     * @param text the text
     */
    void Write(std::string_view text);

    /// Put the file in place, replacing any earlier one. Call it once.
    void Commit();

  private:
    struct State;
    std::unique_ptr<State> m_state; ///< Null once committed, or after a failure
};

/**
 * Use it to refuse an output that would replace an input, or another output.
 * @param first a path, which need not exist
 * @param second another
 * @return whether both lead to one file; false if either is empty or a device
 */
bool IsSameFile(const std::string& first, const std::string& second);

/**
 * @param path a path
 * @return whether it leads to this process's standard output
 */
bool IsStandardOutput(const std::string& path);

} // namespace ns3::irsfd

#endif // IRS_FD_OUTPUT_FILE_H
