// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_TRAFFIC_HELPER_H
#define IRS_FD_TRAFFIC_HELPER_H

#include "irs-fd-meter.h"

#include "ns3/irs-fd-channel.h"
#include "ns3/net-device-container.h"
#include "ns3/random-variable-stream.h"

#include <deque>
#include <functional>
#include <memory>

namespace ns3::irsfd
{

namespace internal
{
class FileFlow;
class UdpFlow;
} // namespace internal

/**
 * @ingroup irs-fd
 * IPv4 flows between base stations and their terminals, each with a meter at its sink. The helper
 * owns the flows and the meters, so it must live until the simulation ends. Once the meters have
 * stopped, the flows go on only while the script has a Simulator::Stop() or another event waiting.
 *
 * Each flow is given by the device that sends and the device that receives.
 */
class IrsFdTrafficHelper
{
  public:
    static constexpr uint32_t FULL_PAYLOAD_BYTES = 1472; ///< The most UDP in a 1500-byte MTU

    /**
     * Size ns-3's default queues and TCP buffers for a fast link, and let ARP finish at once. A
     * default that the user has changed is kept, and one from an earlier call is not. Call it
     * before installing any device.
     * @param channel gives the bandwidth and the frame's length
     */
    static void SetNetworkDefaults(const IrsFdChannel& channel);

    /**
     * Give the nodes that lack one an IPv4 stack, and the devices that lack one a free address in
     * 10.0.0.0/8. Devices that appear during a run can be given to a second helper.
     * @param devices base stations and terminals, and any ends that IrsFdCoreHelper has made
     * @param start when the meters start
     * @param stop when they stop
     * @param stream the first stream index to use, for the stacks and then one for each flow
     */
    IrsFdTrafficHelper(const NetDeviceContainer& devices, Time start, Time stop, int64_t stream);

    ~IrsFdTrafficHelper();

    IrsFdTrafficHelper(const IrsFdTrafficHelper&) = delete;
    IrsFdTrafficHelper& operator=(const IrsFdTrafficHelper&) = delete;

    /**
     * @name Flows
     * Each returns the meter at the flow's sink. Loads count the payload alone.
     * @{
     */

    /// UDP that tops the sender's queue up in every frame, as a blocking socket would.
    const IrsFdMeter& AddSaturatingUdp(Ptr<NetDevice> from, Ptr<NetDevice> to);

    /// A buffer that never runs empty, to or from a terminal, with no packets. Its meter counts
    /// what the blocks carry, and has no delays.
    const IrsFdMeter& AddFullBuffer(Ptr<NetDevice> from, Ptr<NetDevice> to);

    /// UDP with Poisson arrivals.
    const IrsFdMeter& AddPoissonUdp(Ptr<NetDevice> from,
                                    Ptr<NetDevice> to,
                                    double loadMbps,
                                    uint32_t payloadBytes = FULL_PAYLOAD_BYTES);

    /// One UDP packet in each period, starting at a random point of the first.
    const IrsFdMeter& AddPeriodicUdp(Ptr<NetDevice> from,
                                     Ptr<NetDevice> to,
                                     Time period,
                                     uint32_t payloadBytes);

    /// Files with Poisson arrivals, sent in turn over one TCP connection. Delays are of whole
    /// files.
    const IrsFdMeter& AddFiles(Ptr<NetDevice> from,
                               Ptr<NetDevice> to,
                               double loadMbps,
                               uint32_t fileBytes);

    /// 3GPP's FTP model 3: files with Poisson arrivals, sent in turn over UDP as the queue has
    /// room.
    /// Its meter has their user-perceived throughput.
    const IrsFdMeter& AddFtp3(Ptr<NetDevice> from,
                              Ptr<NetDevice> to,
                              double loadMbps,
                              uint32_t fileBytes);

    /// A TCP transfer that always has data. Its meter has no delays.
    const IrsFdMeter& AddBulkTcp(Ptr<NetDevice> from, Ptr<NetDevice> to);

    /** @} */

    /// @return a meter with no counts, over the same time, to sum others into
    IrsFdMeter MakeMeter() const;

    /// @return the packets dropped so far by the devices and their queue discs
    uint64_t GetNDrops() const;

    /// @return the packets now in the devices' queues
    uint64_t GetNQueued() const;

  private:
    /// @return the gaps, in seconds, between units of so many bytes that make up a load
    Ptr<RandomVariableStream> CreatePoissonGaps(double loadMbps, uint32_t bytes);

    /// @return when a flow starts
    Time DrawStart(RandomVariableStream& seconds) const;

    /// @return the meter of a new flow
    IrsFdMeter& AddMeter();

    /// Run something as the meters stop, before a Simulator::Stop() for that time can intervene.
    void ScheduleAtStop(std::function<void()> action) const;

    /// End all flows if the script waits for nothing more, and else look again later.
    void EndFlowsIfUnbounded();

    /// @return a new flow that does not send yet
    internal::UdpFlow& AddUdp(Ptr<NetDevice> from, Ptr<NetDevice> to, uint32_t payloadBytes);

    /// @return an unused port at the receiver, once both devices are checked
    Address AllocateSink(Ptr<NetDevice> from, Ptr<NetDevice> to);

    /// Count a packet that a device dropped.
    void CountDrop(Ptr<const Packet> packet);

    NetDeviceContainer m_devices;                                 ///< All that may have flows
    IrsFdMeter m_blankMeter;                                      ///< Holds the start and the stop
    Time m_stop;                                                  ///< When the meters stop
    int64_t m_nextStream;                                         ///< The first that no flow has
    std::vector<std::function<void()>> m_flowEnds;                ///< Each ends one flow
    uint64_t m_deviceDrops{0};                                    ///< So far
    std::deque<IrsFdMeter> m_meters;                              ///< One per flow
    std::vector<std::unique_ptr<internal::UdpFlow>> m_udpFlows;   ///< The UDP flows
    std::vector<std::unique_ptr<internal::FileFlow>> m_fileFlows; ///< The flows of files
};

} // namespace ns3::irsfd

#endif // IRS_FD_TRAFFIC_HELPER_H
