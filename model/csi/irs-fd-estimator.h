// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ESTIMATOR_H
#define IRS_FD_ESTIMATOR_H

#include "ns3/irs-fd-matrices.h"
#include "ns3/nstime.h"
#include "ns3/object.h"

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * What a learning base station believes of one link. IrsFdCsiModel makes one for each link, of the
 * type in its Estimator attribute, and sounds the link while its variance is worth cutting.
 *
 * A link is a matrix with a row for each antenna or element pair, and a column for each sub-band.
 */
class IrsFdEstimator : public Object
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    /**
     * Take in a measurement. Nothing is asked before the first.
     * @param measured the link with noise
     * @param noiseVariance that of each entry, which may be zero
     * @param when when it was taken; one that was delayed may be older than the one before
     */
    virtual void Update(const Eigen::MatrixXcd& measured, double noiseVariance, Time when) = 0;

    /**
     * @param when the present
     * @return the estimate for that time
     */
    virtual Eigen::MatrixXcd GetMean(Time when) const = 0;

    /**
     * @param when the present, or a later time
     * @return the mean squared error to expect of an entry of that estimate
     */
    virtual double GetVariance(Time when) const = 0;
};

/**
 * @ingroup irs-fd
 * A Kalman filter for a link that takes a random walk, at a pace that it finds out: filters for
 * many paces follow a sample of the entries, and the likeliest sets the pace. So a still link is
 * averaged and a moving one tracked. A measurement that the pace cannot explain starts it afresh.
 */
class IrsFdKalmanEstimator : public IrsFdEstimator
{
  public:
    /// @return the object's TypeId
    static TypeId GetTypeId();

    void Update(const Eigen::MatrixXcd& measured, double noiseVariance, Time when) override;
    Eigen::MatrixXcd GetMean(Time when) const override;
    double GetVariance(Time when) const override;

  private:
    /// A filter for one pace.
    struct Hypothesis
    {
        double pacePerS;       ///< The variance gained in a second, over the link's power
        Eigen::VectorXcd mean; ///< Of the sample
        double variance;       ///< Of an entry
        double score;          ///< The log-likelihood of recent measurements
    };

    /**
     * @param measured all that is known from now on
     * @param noiseVariance that of each entry
     */
    void Restart(const Eigen::MatrixXcd& measured, double noiseVariance);

    Eigen::MatrixXcd m_mean;              ///< The estimate
    double m_variance{0};                 ///< Of an entry, at the last update
    double m_power{0};                    ///< Of an entry
    Time m_updated;                       ///< The time of the newest measurement
    uint64_t m_updates{0};                ///< Since the last start
    std::vector<Hypothesis> m_hypotheses; ///< The first is that of a still link
    size_t m_likeliest{0};                ///< Among those
};

} // namespace ns3::irsfd

#endif // IRS_FD_ESTIMATOR_H
