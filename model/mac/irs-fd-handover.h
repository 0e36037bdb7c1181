// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_HANDOVER_H
#define IRS_FD_HANDOVER_H

#include "irs-fd-bs-net-device.h"

#include "ns3/net-device-container.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Hands terminals over to a cell that has been stronger for long enough, like 3GPP's event A3.
 * It measures for ever, so the simulation needs a Simulator::Stop().
 */
class IrsFdHandover : public Object
{
  public:
    /**
     * The signature of the Handover trace source.
     * @param nodeId the terminal's node
     * @param from the cell that it leaves
     * @param to the cell that it joins
     */
    using HandoverTracedCallback = void (*)(uint32_t nodeId, uint32_t from, uint32_t to);

    /// @return the object's TypeId
    static TypeId GetTypeId();

    /**
     * Start measuring. Call it once.
     * @param baseStations the cells to choose from
     * @param terminals terminals on their channel; one that is not attached is left alone
     */
    void Install(const NetDeviceContainer& baseStations, const NetDeviceContainer& terminals);

    /// @return the handovers so far
    uint64_t GetNHandovers() const;

  private:
    /// A terminal, and the cell that it may go to.
    struct Roamer
    {
        Ptr<IrsFdTerminalNetDevice> terminal; ///< The terminal
        Ptr<IrsFdBsNetDevice> target;         ///< Null while none is stronger
        Time since;                           ///< When that became stronger
    };

    void DoDispose() override;

    /// Measure for every terminal, and again after a period.
    void Measure();

    /// @param roamer an attached terminal to hand over if that is due
    void Consider(Roamer& roamer);

    double m_hysteresisDb{0};                   ///< By which a cell must be stronger
    Time m_timeToTrigger;                       ///< For how long
    Time m_interruption;                        ///< Of service
    Time m_period;                              ///< Between measurements
    std::vector<Ptr<IrsFdBsNetDevice>> m_cells; ///< To choose from
    std::vector<Roamer> m_roamers;              ///< The terminals
    uint64_t m_handovers{0};                    ///< So far
    TracedCallback<uint32_t, uint32_t, uint32_t> m_handoverTrace; ///< A terminal has changed cells
};

} // namespace ns3::irsfd

#endif // IRS_FD_HANDOVER_H
