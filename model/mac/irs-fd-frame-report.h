// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FRAME_REPORT_H
#define IRS_FD_FRAME_REPORT_H

#include "ns3/irs-fd-solver.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * One scheduled user's part in a frame. SINRs are linear, and effective over the sub-bands.
 */
struct UserReport
{
    uint32_t nodeId{0};      ///< The terminal's node
    double weight{0};        ///< Its weight, where the scheduler's heaviest is 1
    double powerW{0};        ///< The power sent to or by it
    double rate{0};          ///< The rate that the optimizer planned, in bit/s/Hz
    double predictedSinr{0}; ///< The SINR that the base station expected
    double sinr{0};          ///< The SINR on the true channel; 0 if nothing was sent
    uint32_t blockBytes{0};  ///< The size of its block; 0 if nothing was sent
    uint32_t attempt{0};     ///< 1 for a block's first try; 0 if nothing was sent
    bool decoded{false};     ///< Whether the block got through
    double resourceShare{0}; ///< The share of the band and of the frame that its block spans
};

/**
 * @ingroup irs-fd
 * All that happened in one frame of one cell.
 */
struct FrameReport
{
    uint64_t frame{0};          ///< The frame's start time over the frame duration
    std::vector<UserReport> dl; ///< One per precoder column
    std::vector<UserReport> ul; ///< One per UL power
    Allocation allocation;      ///< The phases commanded, and the precoders and powers sent
    double siPowerW{0};         ///< True SI at a receive antenna, before any canceller
    Summary solver;             ///< The optimizer's effort
    double overhead{0}; ///< The share of the frame spent on control, pilots and power readings
    uint64_t backhaulBits{0};  ///< Sent to neighbours, under a coordinator
    double dlResourceShare{0}; ///< The share of the band and of the frame that any DL block spans
    double ulResourceShare{0}; ///< The same for the UL
};

} // namespace ns3::irsfd

#endif // IRS_FD_FRAME_REPORT_H
