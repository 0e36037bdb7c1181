// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_BACK_OFFS_H
#define IRS_FD_BACK_OFFS_H

#include "../harq/irs-fd-harq.h"

#include "ns3/irs-fd-scheduler.h"

#include <array>
#include <map>

namespace ns3::irsfd::internal
{

/**
 * Starvation avoidance: the four rules that give a waiting flow priority. Each backs off, because
 * a flow may be out of reach, and must then cost the others few frames.
 */
class BackOffs
{
  public:
    /**
     * @name An overdue small backlog is pushed forward a few times, and then left for a while.
     * @{
     */

    /// Whether it is due to be pushed. One that has waited less than `patience` starts afresh.
    bool CheckOverdue(const FlowState& flow, Time patience);

    /// Count one more push, and return its weight relative to the heaviest other flow.
    double Push(const FlowState& flow, Time patience);

    /**
     * @}
     * @name A flow that power did not reach rests, or a fair policy would give it every frame.
     * @{
     */

    /// Rest it until the surfaces take new phases, and for longer each time that did not help.
    void NoteUnreached(FlowState::Key flow, uint64_t frame, uint64_t periodFrames, bool setPhases);

    /// It has sent a block.
    void NoteReached(FlowState::Key flow);

    /// Frames from this one until it may be scheduled again.
    uint64_t GetRestFrames(FlowState::Key flow, uint64_t frame) const;

    /**
     * @}
     * @name A retry that the scheduler passes over claims a place now and then.
     * @{
     */

    /// Whether it does in this frame.
    static bool ClaimsPlace(const Retry& retry);

    /**
     * @}
     * @name A turn of round robin that brought little makes the next weigh more, up to a limit.
     * @{
     */

    /// Note the rate that a turn brought, in the round of the frames that set phases or the other.
    void NoteTurn(const FlowState& flow, bool setsPhases, double rate);

    /// Its turns in a row that brought little, in that round.
    uint32_t GetMissedTurns(FlowState::Key flow, bool setsPhases) const;

    /** @} */

    /// Forget a terminal that has left the cell.
    void Forget(uint32_t terminal);

  private:
    struct Record
    {
        uint32_t pushes{0}; ///< Since its backlog became overdue
        Time nextPush;      ///< When it may be pushed again, after too many
        uint64_t restEndFrame{0};
        uint64_t nextRestPeriods{1};
        std::array<uint32_t, 2> missedTurns{};
    };

    std::map<FlowState::Key, Record> m_records;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_BACK_OFFS_H
