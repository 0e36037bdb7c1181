// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CHANNEL_FILE_H
#define IRS_FD_CHANNEL_FILE_H

#include "ns3/irs-fd-matrices.h"

#include <cstdint>
#include <memory>
#include <string>

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Reads a channel file, a CSV of frame,matrix,row,col,re,im with an optional band column, one
 * frame at a time. Its memory does not grow with the number of frames.
 */
class ChannelFileReader
{
  public:
    /**
     * Check the whole file, and throw an Error that names the line and cause of its first fault.
     * @param path a file or a pipe
     */
    explicit ChannelFileReader(const std::string& path);

    ~ChannelFileReader();
    ChannelFileReader(const ChannelFileReader&) = delete;
    ChannelFileReader& operator=(const ChannelFileReader&) = delete;

    /// @return the sizes, which all frames share
    Dimensions GetDimensions() const;

    /// @return the number of sub-bands, which is 1 without a band column
    uint32_t GetNSubBands() const;

    /// @return the number of frames, at least 1
    uint64_t GetNFrames() const;

    /// @return the next frame, or the last again once the file ends; valid until the next call
    const BandMatrices& ReadFrame();

    /// Make frame 0 the next.
    void Rewind();

  private:
    struct State;
    std::unique_ptr<State> m_state; ///< The open file and the current frame
};

/**
 * @ingroup irs-fd
 * Writes a channel file at full precision, leaving out matrices that have not changed. The file
 * appears at Commit(), like an OutputFile.
 */
class ChannelFileWriter
{
  public:
    /**
     * Throw an Error at once if the path cannot be written.
     * @param path where the file will appear
     */
    explicit ChannelFileWriter(const std::string& path);

    ~ChannelFileWriter();
    ChannelFileWriter(const ChannelFileWriter&) = delete;
    ChannelFileWriter& operator=(const ChannelFileWriter&) = delete;

    /**
     * Append a frame.
     * @param bands valid matrices with at least one user, of the same sizes in every frame
     */
    void WriteFrame(const BandMatrices& bands);

    /// Put the file in place. Throws an Error if it has no frame.
    void Commit();

  private:
    struct State;
    std::unique_ptr<State> m_state; ///< The open file and the last frame
};

} // namespace ns3::irsfd

#endif // IRS_FD_CHANNEL_FILE_H
