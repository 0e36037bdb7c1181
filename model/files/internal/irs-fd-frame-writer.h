// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FRAME_WRITER_H
#define IRS_FD_FRAME_WRITER_H

#include "ns3/irs-fd-matrices.h"
#include "ns3/irs-fd-output-file.h"

#include <cstdint>
#include <optional>

namespace ns3::irsfd::internal
{

/// Writes any file of matrices frame by frame.
class FrameWriter
{
  public:
    explicit FrameWriter(const std::string& path);

    /// Start a frame, whose sizes must be those of the first.
    void BeginFrame(const Dimensions& size, size_t bands);

    /// Add a matrix to the frame. With no band, all sub-bands share it.
    void Write(const char* name, std::optional<size_t> band, const Eigen::MatrixXcd& matrix);

    bool IsFirstFrame() const;

    void Commit();

  private:
    std::string m_path;
    OutputFile m_file;
    uint64_t m_frames{0};
    Dimensions m_size;
    size_t m_bands{0};
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FRAME_WRITER_H
