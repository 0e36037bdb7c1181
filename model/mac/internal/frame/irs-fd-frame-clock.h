// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FRAME_CLOCK_H
#define IRS_FD_FRAME_CLOCK_H

#include "../../../simulator/detail/irs-fd-workers.h"

#include "ns3/irs-fd-channel.h"
#include "ns3/irs-fd-coordinator.h"

#include <map>

namespace ns3::irsfd::internal
{

class Cell;
struct CellView;

/**
 * Runs the frames of all the cells on a channel in step, as each one's SINRs depend on what all
 * send. It stops while nothing waits, so an idle network costs nothing and a simulation can end.
 */
class FrameClock : public Object
{
  public:
    static TypeId GetTypeId();

    /// The channel's clock, which is aggregated to it on first use.
    static Ptr<FrameClock> Get(Ptr<IrsFdChannel> channel);

    /// Check the channel for a cell that starts. Those that start together share one check.
    void ValidateChannel();

    void Add(Cell* cell);
    void Remove(Cell* cell);

    /// Make sure that the next frame runs.
    void Wake();

  private:
    void RunFrame();

    Workers& GetWorkers();

    void Introduce(const IrsFdCoordinator& coordinator, std::vector<CellView>& views);

    std::vector<Cell*> m_cells;
    std::map<uint32_t, std::vector<uint32_t>> m_neighbours; ///< Of each cell, by number
    Time m_neighboursDue;                                   ///< When they are next chosen
    std::unique_ptr<Workers> m_workers;
    std::optional<Time> m_validated;
    uint64_t m_nextFrame{0};
    Time m_frameDuration;
    bool m_awake{false};
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FRAME_CLOCK_H
