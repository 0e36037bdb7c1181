// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ALLOCATION_FILE_H
#define IRS_FD_ALLOCATION_FILE_H

#include "ns3/irs-fd-problem.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Reads an allocation file, which has the form of a channel file with matrices v, W and p.
 */
class AllocationFileReader
{
  public:
    /**
     * Check the whole file, and throw an Error that names the line and cause of its first fault.
     * @param path a file or a pipe
     */
    explicit AllocationFileReader(const std::string& path);

    ~AllocationFileReader();
    AllocationFileReader(const AllocationFileReader&) = delete;
    AllocationFileReader& operator=(const AllocationFileReader&) = delete;

    /// @return the number of frames, at least 1
    uint64_t GetNFrames() const;

    /**
     * Throws an Error if the frame does not have the problem's shape. Budgets are not checked.
     * @param problem the frame's problem, which gives the decoding order if the file has none
     * @return the next frame, or the last again once the file ends
     */
    FrameAllocation ReadFrame(const Problem& problem);

    /// Make frame 0 the next.
    void Rewind();

  private:
    struct State;
    std::unique_ptr<State> m_state; ///< The open file and the current frame
};

/**
 * @ingroup irs-fd
 * Writes an allocation file at full precision. The file appears at Commit(), like an OutputFile.
 */
class AllocationFileWriter
{
  public:
    /**
     * Throw an Error at once if the path cannot be written.
     * @param path where the file will appear
     */
    explicit AllocationFileWriter(const std::string& path);

    ~AllocationFileWriter();
    AllocationFileWriter(const AllocationFileWriter&) = delete;
    AllocationFileWriter& operator=(const AllocationFileWriter&) = delete;

    /**
     * Append a frame. The decoding order is written from the first frame in which it is not
     * Problem::GetDecodingOrder().
     * @param problem the frame's problem, of the same sizes in every frame
     * @param frame its allocation, in the same duplex mode in every frame
     */
    void WriteFrame(const Problem& problem, const FrameAllocation& frame);

    /// Put the file in place. Throws an Error if it has no frame.
    void Commit();

  private:
    struct State;
    std::unique_ptr<State> m_state; ///< The open file
};

} // namespace ns3::irsfd

#endif // IRS_FD_ALLOCATION_FILE_H
