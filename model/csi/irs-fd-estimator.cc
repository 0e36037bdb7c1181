// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-estimator.h"

#include "ns3/irs-fd-error.h"

namespace ns3::irsfd
{

NS_OBJECT_ENSURE_REGISTERED(IrsFdEstimator);
NS_OBJECT_ENSURE_REGISTERED(IrsFdKalmanEstimator);

namespace
{

/// Paces double from one that takes months to change a link, to one that takes 0.1 ms.
constexpr double SLOWEST_PACE_PER_S = 1e-7;
constexpr double FASTEST_PACE_PER_S = 2e4;

/// Enough entries to tell neighbouring paces apart within some tens of measurements.
constexpr Eigen::Index SAMPLE_ENTRIES = 64;

/// Scores remember about a hundred measurements, so that a terminal may stop or start.
constexpr double FORGETTING = 0.99;

/// Averaging is lost for good when noise passes for motion, so motion must be e^5 times likelier.
constexpr double STILL_PREFERENCE = 5;

/// Measurements before the likeliest pace is trusted to tell a jump.
constexpr uint64_t SETTLING_UPDATES = 4;

/// Keeps exact measurements from dividing by zero; relative to the link's power.
constexpr double LEAST_NOISE = 1e-14;

Eigen::VectorXcd
TakeSample(const Eigen::MatrixXcd& link)
{
    // An odd step meets all antennas, whose number is mostly even.
    const Eigen::Index step = link.size() / SAMPLE_ENTRIES | 1;
    Eigen::VectorXcd sample(std::min((link.size() + step - 1) / step, SAMPLE_ENTRIES));
    for (Eigen::Index n = 0; n < sample.size(); ++n)
    {
        sample[n] = link(n * step);
    }
    return sample;
}

} // namespace

TypeId
IrsFdEstimator::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::irsfd::IrsFdEstimator").SetParent<Object>().SetGroupName("IrsFd");
    return tid;
}

TypeId
IrsFdKalmanEstimator::GetTypeId()
{
    static TypeId tid = TypeId("ns3::irsfd::IrsFdKalmanEstimator")
                            .SetParent<IrsFdEstimator>()
                            .SetGroupName("IrsFd")
                            .AddConstructor<IrsFdKalmanEstimator>();
    return tid;
}

void
IrsFdKalmanEstimator::Update(const Eigen::MatrixXcd& measured, double noiseVariance, Time when)
{
    const double power = measured.squaredNorm() / static_cast<double>(measured.size());
    Require(std::isfinite(power) && noiseVariance >= 0 && std::isfinite(noiseVariance),
            "an estimator needs finite measurements, and a variance that is not negative");
    noiseVariance = std::max({noiseVariance, LEAST_NOISE * power, 1e-200});
    const double elapsedS = (Max(when, m_updated) - m_updated).GetSeconds();
    m_updated = Max(when, m_updated);
    if (m_mean.rows() != measured.rows() || m_mean.cols() != measured.cols())
    {
        Restart(measured, noiseVariance);
        return;
    }

    const Eigen::VectorXcd sample = TakeSample(measured);
    const auto count = static_cast<double>(sample.size());
    const auto getPrior = [&](double variance, const Hypothesis& hypothesis) {
        return variance + hypothesis.pacePerS * m_power * elapsedS;
    };
    // Four times the expected power, and beyond any chance even for a single entry.
    const Hypothesis& held = m_hypotheses[m_likeliest];
    if (m_updates >= SETTLING_UPDATES &&
        (sample - held.mean).squaredNorm() >
            (4 * count + 16) * (getPrior(held.variance, held) + noiseVariance))
    {
        Restart(measured, noiseVariance);
        return;
    }

    m_power += (power - m_power) * std::max(1 / static_cast<double>(++m_updates), 1 - FORGETTING);
    double best = -INFINITY;
    for (size_t n = 0; n < m_hypotheses.size(); ++n)
    {
        Hypothesis& own = m_hypotheses[n];
        const double prior = getPrior(own.variance, own);
        const double spread = prior + noiseVariance;
        own.score = FORGETTING * own.score - (sample - own.mean).squaredNorm() / spread -
                    count * std::log(spread);
        own.mean += (prior / spread) * (sample - own.mean);
        own.variance = prior / spread * noiseVariance;
        if (const double score = own.score + (n == 0 ? STILL_PREFERENCE : 0); score > best)
        {
            best = score;
            m_likeliest = n;
        }
    }
    const double prior = getPrior(m_variance, m_hypotheses[m_likeliest]);
    const double gain = prior / (prior + noiseVariance);
    m_mean += gain * (measured - m_mean);
    m_variance = gain * noiseVariance;
}

Eigen::MatrixXcd
IrsFdKalmanEstimator::GetMean(Time /* when */) const
{
    return m_mean;
}

double
IrsFdKalmanEstimator::GetVariance(Time when) const
{
    Require(!m_hypotheses.empty(), "an estimator has no variance before its first measurement");
    // Two independent draws of a link differ by twice its power.
    const double elapsedS = (Max(when, m_updated) - m_updated).GetSeconds();
    return m_variance + m_power * std::min(m_hypotheses[m_likeliest].pacePerS * elapsedS, 2.0);
}

void
IrsFdKalmanEstimator::Restart(const Eigen::MatrixXcd& measured, double noiseVariance)
{
    m_mean = measured;
    m_variance = noiseVariance;
    m_power = measured.squaredNorm() / static_cast<double>(measured.size());
    m_updates = 1;
    m_likeliest = 0;
    m_hypotheses = {{0, TakeSample(measured), noiseVariance, 0}};
    for (double pace = SLOWEST_PACE_PER_S; pace < FASTEST_PACE_PER_S; pace *= 2)
    {
        m_hypotheses.push_back({pace, TakeSample(measured), noiseVariance, 0});
    }
}

} // namespace ns3::irsfd
