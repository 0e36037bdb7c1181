// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SCHEDULER_H
#define IRS_FD_SCHEDULER_H

#include "ns3/irs-fd-matrices.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

#include <functional>
#include <map>
#include <memory>
#include <optional>

namespace ns3::irsfd
{

namespace internal
{
class BackOffs;
}

/// Which way a flow goes.
enum class Direction
{
    DOWNLINK, ///< From the base station
    UPLINK,   ///< To the base station
};

/**
 * @ingroup irs-fd
 * One direction of one terminal, with something to send.
 */
struct FlowState
{
    /// Names a flow from frame to frame.
    using Key = std::pair<uint32_t, Direction>;

    uint32_t terminal{0};                     ///< The terminal's number on the channel
    uint32_t nodeId{0};                       ///< The terminal's node
    Direction direction{Direction::DOWNLINK}; ///< Which way it goes
    uint64_t backlogBytes{0};                 ///< What is waiting, with headers
    Time delay;                               ///< How long its oldest packet has waited
    double meanRate{0}; ///< A guess at its bit/s/Hz when served, from path loss and the past
    double maxRate{0};  ///< The bit/s/Hz beyond which its backlog or the link gains nothing
    double cost{0}; ///< UL: what coordinating cells charge for its full power, in weight times rate

    /// @return its name
    Key GetKey() const;
};

/**
 * @ingroup irs-fd
 * What a scheduler chooses from in one frame. In half duplex all the flows go one way.
 */
struct FrameDemand
{
    std::vector<FlowState> flows; ///< The backlogged flows that are not resting
    uint32_t maxDlUsers{0};       ///< The most DL flows to pick
    uint32_t maxUlUsers{0};       ///< The most UL flows to pick
    bool setsPhases{true};        ///< False if the surfaces hold their phases through this frame

    /// Under OFDMA, how many sub-bands a Grant can choose from; else 0.
    uint32_t subBands{0};

    /// Under a coordinator, the direction whose turn it is. The other may get little power or none.
    std::optional<Direction> lead;

    /**
     * Gives the base station's view of the channels of some flows, by their indices, through the
     * surface as it was last set. If it can be aimed in this frame, each is lengthened to what that
     * would give it. Each direction's users keep the order given. A squared entry is an SNR at full
     * power. The cost grows with the flows asked for.
     */
    std::function<EffectiveChannel(const std::vector<size_t>&)> getChannel;
};

/**
 * @ingroup irs-fd
 * A flow picked for a frame. The optimizer may still give it no power.
 */
struct Grant
{
    size_t flow{0};   ///< An index into FrameDemand::flows
    double weight{0}; ///< Its positive weight in the WSR; only ratios count

    /// The sub-bands that it may use, from 0, under OFDMA. With none, the cell chooses.
    std::vector<uint32_t> subBands{};
};

/**
 * @ingroup irs-fd
 * Picks each frame's users, their directions and their weights.
 *
 * A policy only has to override GetWeight(). This class then picks by weighted rate, spatial
 * separation and UL-to-DL interference, and sees to it that small backlogs do not wait long.
 */
class IrsFdScheduler : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    IrsFdScheduler();
    ~IrsFdScheduler() override;

    /**
     * @param demand the flows to choose from; there is at least one
     * @return the flows picked, at most one of each terminal
     */
    virtual std::vector<Grant> Schedule(const FrameDemand& demand);

    /**
     * Learn what the optimizer gave a flow that was picked.
     * @param flow the flow
     * @param rate its rate in bit/s/Hz, or zero if that gave it no block to send
     * @param duration the frame's length, or zero if it was picked only to aim held phases at
     */
    virtual void NotifyServed(const FlowState& flow, double rate, Time duration);

    /// @param terminal the number of a terminal that has attached to the cell
    virtual void NotifyAttached(uint32_t terminal);

    /// @param terminal the number of a terminal that has left the cell, whose state can go
    virtual void NotifyDetached(uint32_t terminal);

    /// @return the state of the cell's starvation avoidance; for the module's own use
    internal::BackOffs& GetBackOffs();

  protected:
    /**
     * @param flow a backlogged flow
     * @return its weight in this frame; 0 keeps it out
     */
    virtual double GetWeight(const FlowState& flow) = 0;

    /// @return true, as by default, to pick with the channels in mind; false to pick by weight
    /// alone
    virtual bool IsChannelAware() const;

  private:
    Time m_smallBacklogDelay;                       ///< The wait that makes a small backlog overdue
    std::unique_ptr<internal::BackOffs> m_backOffs; ///< Of the flows that it has seen
};

} // namespace ns3::irsfd

#endif // IRS_FD_SCHEDULER_H
