// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_REPLAY_CHANNEL_H
#define IRS_FD_REPLAY_CHANNEL_H

#include "irs-fd-channel.h"

#include <memory>

namespace ns3::irsfd
{

namespace internal
{
class FrameWindow;
} // namespace internal

/**
 * @ingroup irs-fd
 * One cell whose matrices come from a channel file. Frame n starts at n times FrameDuration, and
 * the last frame holds for ever. Positions play no part. A file with sub-bands sets SubBands.
 *
 * Terminals 0 to K - 1 are the file's DL users, and the next L its UL users. Links that the file
 * lacks come from reciprocity: a terminal's link to the surface is the same both ways, and so are
 * its links to transmit antenna n and receive antenna n (counting round the array that the file
 * has, if it is the shorter). Two users of the same direction hear each other as strongly as the
 * strongest entry of Q.
 */
class IrsFdReplayChannel : public IrsFdChannel
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    IrsFdReplayChannel();
    ~IrsFdReplayChannel() override;

    /**
     * Check the whole file, if that is not yet done. No cell need have been added.
     * @return its five sizes; a one-way file gets the array it lacks as a copy of the other
     */
    Dimensions GetFileDimensions();

    /// @return false for a one-way file
    bool HasLoop() override;

  private:
    void DoDispose() override;
    void DoValidate() override;
    BandMatrices DoGetMatrices(uint32_t cell,
                               const std::vector<uint32_t>& dl,
                               const std::vector<uint32_t>& ul,
                               Time age) override;
    double DoGetMeanGain(uint32_t cell, uint32_t terminal) override;

    /**
     * @param age how long ago
     * @return the file's matrices at that time
     */
    const BandMatrices& GetFrame(Time age);

    std::string m_path;                              ///< The channel file
    std::unique_ptr<internal::FrameWindow> m_frames; ///< Its most recent frames
};

} // namespace ns3::irsfd

#endif // IRS_FD_REPLAY_CHANNEL_H
