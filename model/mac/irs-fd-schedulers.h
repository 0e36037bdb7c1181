// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SCHEDULERS_H
#define IRS_FD_SCHEDULERS_H

#include "irs-fd-scheduler.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Weighs each flow by one over its recent mean rate, which maximizes the sum of log goodputs.
 */
class IrsFdProportionalFairScheduler : public IrsFdScheduler
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    void NotifyServed(const FlowState& flow, double rate, Time duration) override;
    void NotifyDetached(uint32_t terminal) override;

  protected:
    double GetWeight(const FlowState& flow) override;

  private:
    /// A mean that decays with time.
    struct History
    {
        double rate{0}; ///< In bit/s/Hz
        Time updated;   ///< When it had that value
    };

    /**
     * @param flow a flow
     * @return its history, brought up to now
     */
    History& GetHistory(const FlowState& flow);

    Time m_window;                                 ///< The time constant of the mean
    std::map<FlowState::Key, History> m_histories; ///< Of every flow seen
};

/**
 * @ingroup irs-fd
 * The paper's fixed weights. They maximize the weighted total, and may starve users for good.
 */
class IrsFdWeightedSumRateScheduler : public IrsFdScheduler
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /**
     * Give one flow a weight other than its direction's.
     * @param nodeId the terminal's node
     * @param direction the direction
     * @param weight the weight; 0 means never served
     */
    void SetWeight(uint32_t nodeId, Direction direction, double weight);

  protected:
    double GetWeight(const FlowState& flow) override;

  private:
    double m_dlWeight{0};                                       ///< Of each DL flow
    double m_ulWeight{0};                                       ///< Of each UL flow
    std::map<std::pair<uint32_t, Direction>, double> m_weights; ///< The exceptions, by node
};

/**
 * @ingroup irs-fd
 * Weighs each flow by its backlog (Tassiulas and Ephremides), which keeps queues bounded under
 * any load that the cell can carry. The weight also grows with the backlog's age, or the last
 * packets of a transfer would wait behind full queues for ever.
 */
class IrsFdMaxWeightScheduler : public IrsFdScheduler
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

  protected:
    double GetWeight(const FlowState& flow) override;

  private:
    Time m_ageingTime; ///< The wait that doubles a weight
};

/**
 * @ingroup irs-fd
 * Picks the flows in turn, blind to their channels. A flow that the optimizer gave little weighs
 * more at its next turn, so that none starves.
 */
class IrsFdRoundRobinScheduler : public IrsFdScheduler
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    std::vector<Grant> Schedule(const FrameDemand& demand) override;
    void NotifyServed(const FlowState& flow, double rate, Time duration) override;
    void NotifyDetached(uint32_t terminal) override;

  protected:
    double GetWeight(const FlowState& flow) override;
    bool IsChannelAware() const override;

  private:
    bool m_setsPhases{true}; ///< Whether the frame being scheduled sets the surfaces' phases

    /// Each flow's backlogged frames since it was picked. The frames that set the phases have a
    /// round of their own, or else one flow could get them all.
    std::map<std::pair<FlowState::Key, bool>, uint32_t> m_waits;
};

} // namespace ns3::irsfd

#endif // IRS_FD_SCHEDULERS_H
