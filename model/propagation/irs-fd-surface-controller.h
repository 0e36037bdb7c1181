// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SURFACE_CONTROLLER_H
#define IRS_FD_SURFACE_CONTROLLER_H

#include "ns3/irs-fd-surface.h"
#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <optional>

namespace ns3::irsfd
{

class IrsFdSurfacePaths;

/**
 * @ingroup irs-fd
 * Aims surfaces for radios that know nothing of them, such as ns-3's Wi-Fi and LTE.
 *
 * It maximizes the sum of weight x log(1 + SNR) over the served links, less the same over the
 * suppressed ones, at each frequency of the loss models that name it.
 */
class IrsFdSurfaceController : public Object
{
  public:
    /// The path between two nodes, either way.
    struct Link
    {
        Ptr<Node> a;      ///< One end
        Ptr<Node> b;      ///< The other
        double weight{1}; ///< Positive; only ratios count
    };

    /// One entry of a schedule.
    struct Turn
    {
        Time duration;                  ///< How long it lasts
        std::vector<Link> served;       ///< The links to make strong
        std::vector<Link> suppressed{}; ///< The links to make weak
    };

    /**
     * @param phasesRad what each element of each surface in turn was told
     * @param gainsDb the gain of each served and then each suppressed link, at the first frequency
     */
    using AimTracedCallback = void (*)(const std::vector<double>& phasesRad,
                                       const std::vector<double>& gainsDb);

    static constexpr size_t MAX_LINKS = 64; ///< In one turn, times the number of frequencies

    /// @return the object's TypeId
    static TypeId GetTypeId();

    IrsFdSurfaceController();
    ~IrsFdSurfaceController() override;

    /// @param surface aggregated to a node with a mobility model, and with no other owner
    void AddSurface(Ptr<IrsFdSurface> surface);

    /// @return the surfaces, in the order added
    const std::vector<Ptr<IrsFdSurface>>& GetSurfaces() const;

    /// Make the link between two nodes strong, beside those named before.
    void Serve(Ptr<Node> a, Ptr<Node> b, double weight = 1);

    /// Make the link between two nodes weak, beside those named before.
    void Suppress(Ptr<Node> a, Ptr<Node> b, double weight = 1);

    /// @param turns replace all links, and repeat from now; with none the surfaces stay as they are
    void SetSchedule(const std::vector<Turn>& turns);

    /// @param phasesRad one for each element, kept until links are next named; links are only
    /// traced
    void SetPhases(const std::vector<double>& phasesRad);

    /**
     * @param stream the first stream to use
     * @return the number used
     */
    int64_t AssignStreams(int64_t stream);

    /// @return the frequency at which the surfaces' spacing and resonance are given
    double GetFrequencyHz() const;

  private:
    friend class IrsFdSurfacePaths; // registers itself, and has overdue work done before it is read

    /// The phases found for one turn, and all that they depended on.
    struct Answer
    {
        std::vector<double> scene;   ///< Positions and gains
        Eigen::VectorXcd reflection; ///< What to command
    };

    void DoDispose() override;

    /// @param link a link to add to the only turn
    /// @param served whether it is to be strong
    void Add(const Link& link, bool served);

    /// Aim at the next chance, as the links or the surfaces have changed.
    void Invalidate();

    /// Aim at once, as more is known of a link.
    void AimNow();

    /// Aim if it is due, and arrange for the next time.
    void Update();

    /// @param turn the index of the turn to aim for
    /// @return the coefficients to command
    Eigen::VectorXcd Aim(size_t turn);

    /// @param commanded the coefficients of all the surfaces
    /// @param turn the links to trace
    void Configure(const Eigen::VectorXcd& commanded, const Turn& turn);

    double m_frequencyHz{0};                   ///< 0 takes the first loss model's
    Time m_period;                             ///< Between aims
    double m_linkBudgetDb{0};                  ///< Transmit power over noise
    double m_effort{0};                        ///< The solver's
    std::vector<Ptr<IrsFdSurface>> m_surfaces; ///< In the order added
    std::vector<IrsFdSurfacePaths*> m_paths;   ///< The loss models, which own this
    std::vector<Turn> m_turns;                 ///< The schedule
    std::vector<Answer> m_answers;             ///< One for each turn
    std::vector<double> m_ownPhasesRad;        ///< The user's, if any
    Time m_scheduleStart;                      ///< When the first turn began
    Time m_due;                                ///< When to aim next
    std::optional<int64_t> m_stream;           ///< Gives the seed, if one was assigned
    std::optional<uint64_t> m_seed;            ///< Of the solver and the phase errors

    /// Fires at each aim
    TracedCallback<const std::vector<double>&, const std::vector<double>&> m_aimTrace;
};

} // namespace ns3::irsfd

#endif // IRS_FD_SURFACE_CONTROLLER_H
