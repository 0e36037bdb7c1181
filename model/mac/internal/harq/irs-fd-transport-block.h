// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_TRANSPORT_BLOCK_H
#define IRS_FD_TRANSPORT_BLOCK_H

#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <vector>

namespace ns3::irsfd::internal
{

constexpr uint32_t SEGMENT_HEADER_BYTES = 2; ///< A length, and whether the packet ends there
constexpr uint32_t BLOCK_HEADER_BYTES = 5;   ///< A sequence number and a 24-bit CRC
constexpr uint32_t MIN_BLOCK_BITS = 8 * (BLOCK_HEADER_BYTES + SEGMENT_HEADER_BYTES + 1);

/**
 * What a flow sends in one frame. Segments are counted, not cut: a packet travels whole, with its
 * tags, in the block that holds its last byte, and arrives only if all its blocks do.
 */
struct TransportBlock
{
    uint64_t bytes{0};                ///< With all headers
    std::vector<Ptr<Packet>> packets; ///< Those that end here
    bool startsMidPacket{false};
    bool endsMidPacket{false};
    Time oldestArrival;      ///< When its first packet was queued
    uint64_t fillerBytes{0}; ///< What a full buffer adds after the packets
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_TRANSPORT_BLOCK_H
