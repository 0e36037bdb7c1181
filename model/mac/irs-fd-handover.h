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
 * Its measurements do not keep a simulation going.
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

    /// @param baseStations further cells to choose from, after Install()
    void AddBaseStations(const NetDeviceContainer& baseStations);

    /// @param terminals further terminals to look after, after Install()
    void AddTerminals(const NetDeviceContainer& terminals);

    /**
     * Take a cell out of service, and hand each of its terminals over to the strongest that is
     * left. One that finds no room is detached, and attaches again once there is some.
     * @param baseStation one of the cells
     */
    void RemoveBaseStation(Ptr<NetDevice> baseStation);

    /// @return the handovers so far
    uint64_t GetNHandovers() const;

  private:
    /// A terminal, and the cell that it may go to.
    struct Roamer
    {
        Ptr<IrsFdTerminalNetDevice> terminal; ///< The terminal
        Ptr<IrsFdBsNetDevice> target;         ///< Null while none is stronger
        Time since;                           ///< When that became stronger
        Ptr<IrsFdBsNetDevice> last;           ///< The cell that it was last seen in
        bool stranded{false};                 ///< Whether it found no room when that was removed
    };

    void DoDispose() override;

    /// Measure for every terminal, and again after a period.
    void Measure();

    /// @param roamer an attached terminal to hand over if that is due
    void Consider(Roamer& roamer);

    /// @return the strongest cell with room, other than a terminal's own, if it beats a power
    Ptr<IrsFdBsNetDevice> FindStrongest(Ptr<IrsFdTerminalNetDevice> terminal,
                                        double thresholdW) const;

    /// Hand an attached terminal over to a cell now.
    void Move(Roamer& roamer, Ptr<IrsFdBsNetDevice> cell);

    /// Attach a terminal that has no link, if that is because its cell has gone.
    void Recover(Roamer& roamer);

    Ptr<IrsFdChannel> m_channel;                ///< Of all its devices; null until it is installed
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
