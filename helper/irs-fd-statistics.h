// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_STATISTICS_H
#define IRS_FD_STATISTICS_H

#include "ns3/irs-fd-bs-net-device.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Sums up one base station's Frame trace, in constant memory. A figure with nothing to go on is
 * NaN.
 */
class IrsFdStatistics
{
  public:
    /**
     * @param baseStation an IrsFdBsNetDevice
     * @param start frames that begin before this time are left out
     * @param stop so are those that begin at or after this time
     */
    explicit IrsFdStatistics(Ptr<NetDevice> baseStation,
                             Time start = Time(),
                             Time stop = Time::Max());
    ~IrsFdStatistics();
    IrsFdStatistics(const IrsFdStatistics&) = delete;
    IrsFdStatistics& operator=(const IrsFdStatistics&) = delete;

    /// @return the frames that were solved
    uint64_t GetNFrames() const;

    /// @return the share of those in which both directions sent
    double GetFullDuplexShare() const;

    /**
     * @param direction a direction
     * @return the sum over frames of its planned rates times bandwidth and frame duration
     */
    double GetPlannedBits(Direction direction) const;

    /// @return the share of blocks that failed their first try
    double GetFirstTryBler() const;

    /// @return the same among each flow's first ten blocks in the cell, also those before the start
    double GetEarlyBler() const;

    /// @return the mean bits that it sent its neighbours in a frame
    double GetBackhaulBitsPerFrame() const;

    /**
     * @param direction a direction
     * @return the mean over its blocks of the true SINR less the predicted one
     */
    double GetSinrErrorDb(Direction direction) const;

    /**
     * @param direction a direction
     * @return the share of all the time and the whole band, so far, that its blocks spanned
     */
    double GetResourceUse(Direction direction) const;

    /// @return the mean share of a frame spent on control, pilots and power readings
    double GetOverheadShare() const;

    /// @return the solver's mean evaluations in a frame
    double GetMeanEvaluations() const;

    /**
     * The SI at a receive antenna over the transmit power, before any canceller. It covers the
     * frames in which both directions sent or, if there were none, all in which the BS sent.
     * @return the ratio of the sums over those frames
     */
    double GetResidualSiDb() const;

    /// The residual SI of the same frames, each as a mean in dB.
    struct NarrowNull
    {
        double flatDb{0};     ///< As the flat channel has it
        double widebandDb{0}; ///< Over the whole band, with true path delays
    };

    /**
     * A flat channel hides that the surface's null is narrow. This samples the full-duplex frames
     * of a flat run, and tries the same signals over the whole band.
     * @return the two figures, if the uplink's SI and noise would be 3 dB or more higher
     */
    std::optional<NarrowNull> FindNarrowNull() const;

  private:
    /// Sums over some frames.
    struct Leakage
    {
        uint64_t frames{0};  ///< How many
        double sentW{0};     ///< Transmit power
        double receivedW{0}; ///< SI at a receive antenna
    };

    /// @param report a frame to take in
    void Add(const FrameReport& report);

    /// @param report a frame whose flows may be new
    void AddEarlyBlocks(const FrameReport& report);

    /// @param report a full-duplex frame to try over the whole band
    void SampleWideband(const FrameReport& report);

    /// Sums over the blocks of one direction.
    struct Blocks
    {
        double plannedBits{0}; ///< Also of users that sent nothing
        double resources{0};   ///< In whole frames
        double heard{0};       ///< How many had an SINR
        double sinrErrorDb{0}; ///< True less predicted
    };

    Ptr<IrsFdBsNetDevice> m_baseStation;              ///< The one traced
    Time m_start;                                     ///< When counting starts
    Time m_stop;                                      ///< When it stops
    uint64_t m_frames{0};                             ///< Solved
    uint64_t m_backhaulBits{0};                       ///< Sent
    uint64_t m_earlyFailures{0};                      ///< Among the blocks of:
    std::map<FlowState::Key, uint32_t> m_earlyBlocks; ///< By node and direction
    uint64_t m_evaluations{0};                        ///< By the solver
    uint64_t m_firstTries{0};                         ///< Blocks
    uint64_t m_firstTryFailures{0};                   ///< Blocks
    double m_overhead{0};                             ///< Shares of frames
    Blocks m_dl;                                      ///< From the base station
    Blocks m_ul;                                      ///< To it
    Leakage m_sending;                                ///< Frames in which the BS sent
    Leakage m_fullDuplex;                             ///< Frames in which both directions sent
    uint64_t m_samples{0};                            ///< Of those, tried over the whole band
    NarrowNull m_sampleSums;                          ///< Over the samples
    double m_riseSumDb{0};                            ///< Of SI plus noise, over the samples
};

} // namespace ns3::irsfd

#endif // IRS_FD_STATISTICS_H
