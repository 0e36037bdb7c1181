// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_PATH_LOSS_H
#define IRS_FD_PATH_LOSS_H

#include "../detail/irs-fd-stock-loss.h"
#include "irs-fd-site.h"
#include "irs-fd-wrap-around.h"

#include "ns3/propagation-loss-model.h"

#include <deque>
#include <map>
#include <unordered_map>

namespace ns3::irsfd::internal
{

/// The classes of far-field link, each with its own large-scale loss.
enum LinkClass
{
    DIRECT_LINK,     ///< BS to terminal
    SURFACE_LINK,    ///< Surface to terminal, or to a BS beyond the near field
    TERMINAL_LINK,   ///< Terminal to terminal
    INTER_CELL_LINK, ///< BS to BS
    LINK_CLASSES,    ///< How many there are; also stands for no far-field link
};

/// The large-scale loss of one class of link.
struct LossLaw
{
    double exponent{0};
    Ptr<PropagationLossModel> model; ///< Replaces the exponent, if set
};

using LossLaws = std::array<LossLaw, LINK_CLASSES>; ///< One for each class

/**
 * The large-scale gain of far-field links.
 *
 * A stock model that uses random streams gives answers that depend on the order of the questions.
 * Such a model is therefore asked on a clock, about every link that has moved, in a fixed order.
 */
class PathLoss
{
  public:
    /// @param sites all the channel's sites, which may grow in number
    explicit PathLoss(const std::deque<Site>& sites);
    PathLoss(const PathLoss&) = delete;
    PathLoss& operator=(const PathLoss&) = delete;
    ~PathLoss();

    /// Take new settings, and sample random models for the sites that are arriving.
    void Reset(const LossLaws& laws,
               uint64_t seed,
               double wavelengthM,
               double nearFieldRangeM,
               Time period,
               const WrapAround& wrapAround);

    /// @return the power gain between two sites that far apart; a stock model measures for itself
    double GetGain(const Site& a, const Site& b, double distanceM);

    /// @return the gain between a BS and its own surface, over that of free space
    double GetExcessGain(const Site& station, const Site& surface);

  private:
    LinkClass Classify(const Site& a, const Site& b) const;

    /// A stock model's gain, between one site and the nearest copy of the other.
    double AskDb(LinkClass link, const Site& a, const Site& b);

    /// Throw an Error for a model that cannot serve the sites.
    void CheckModels();

    /// Give the models streams that follow from the seed, and note which of them use any.
    void AssignStreams(uint64_t seed);

    /// Ask the random models about links whose ends have moved, or only about arriving ones.
    void Sample(bool arrivalsOnly);

    /// Sample, and set the clock for the next time.
    void Tick();

    const std::deque<Site>& m_sites;
    LossLaws m_laws;
    std::array<ModelNeeds, LINK_CLASSES> m_needs;
    WrapAround m_wrapAround;
    std::map<uint32_t, Ptr<MobilityModel>> m_copies; ///< Stand in for the sites, across the wrap
    std::array<bool, LINK_CLASSES + 1> m_random{};   ///< Whether each class's model is random
    std::optional<uint64_t> m_seed;
    std::array<bool, LINK_CLASSES + 1> m_timeVarying{}; ///< Whether it changes with nothing moving
    double m_gainAtOneMetre{0};
    double m_nearFieldRangeM{0};
    Time m_period;
    Time m_due;                                     ///< When the clock next ticks
    std::vector<Eigen::Vector3d> m_sampledAt;       ///< Each site's position when last sampled
    std::unordered_map<uint64_t, double> m_samples; ///< The gain of each pair of sites, in dB
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_PATH_LOSS_H
