// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/common/detail/irs-fd-draws.h"
#include "../fixtures/irs-fd-channel-rig.h"

#include "ns3/irs-fd-estimator.h"

namespace ns3::irsfd::test::estimator_suite
{

namespace
{

constexpr double NOISE = 0.01;

/// A Gauss-Markov link of unit power, sounded once a millisecond.
struct SoundedLink
{
    explicit SoundedLink(uint64_t seed)
        : key(seed),
          truth(Draw())
    {
    }

    Eigen::MatrixXcd Draw()
    {
        return internal::DrawComplexNormals(internal::Derive(key, ++draws), 200, 4);
    }

    /// @return the squared error after so many more soundings, over the last `averaged` of them
    double Follow(double correlation, int soundings, int averaged = 1)
    {
        double error = 0;
        for (int n = soundings; n > 0; --n)
        {
            now += MilliSeconds(1);
            truth = correlation * truth + std::sqrt(1 - correlation * correlation) * Draw();
            estimator->Update(truth + std::sqrt(NOISE) * Draw(), NOISE, now);
            error += n <= averaged ? GetPower(estimator->GetMean(now) - truth) / averaged : 0;
        }
        return error;
    }

    uint64_t key;
    uint64_t draws{0};
    Eigen::MatrixXcd truth;
    Time now;
    Ptr<IrsFdEstimator> estimator{CreateObject<IrsFdKalmanEstimator>()};
};

void
AStillLinkIsAveraged()
{
    for (const uint64_t seed : {1, 2, 3})
    {
        SoundedLink link(seed);
        int done = 0;
        for (const int count : {1, 10, 100, 400})
        {
            const Context context("seed ", seed, ", ", count, " soundings");
            IRS_FD_EXPECT_NEAR(link.Follow(1, count - done) * count / NOISE, 1, 0.15);
            IRS_FD_EXPECT_NEAR(link.estimator->GetVariance(link.now) * count / NOISE, 1, 0.15);
            done = count;
        }
    }
}

void
AGaussMarkovLinkMeetsTheRiccatiEquation()
{
    for (const double a : {0.99999, 0.9995, 0.99})
    {
        const Context context("correlation ", a);
        // The steady prior p solves p = a^2 p r / (p + r) + q.
        const double q = 1 - a * a;
        const double half = q * (1 - NOISE) / 2;
        const double prior = half + std::sqrt(half * half + q * NOISE);
        const double best = prior * NOISE / (prior + NOISE);
        SoundedLink link(4);
        IRS_FD_EXPECT_BETWEEN(link.Follow(a, 400, 200) / best, 0.95, 1.12);
        IRS_FD_EXPECT_BETWEEN(link.estimator->GetVariance(link.now) / best, 0.7, 1.4);
    }
}

void
AJumpStartsItAfresh()
{
    SoundedLink link(5);
    link.Follow(1, 100);
    link.Follow(0, 1);
    IRS_FD_EXPECT_NEAR(link.Follow(1, 19) * 20 / NOISE, 1, 0.15);
}

const Suite SUITE("irs-fd-estimator",
                  {{"a still link is averaged", AStillLinkIsAveraged},
                   {"a Gauss-Markov link meets the Riccati equation",
                    AGaussMarkovLinkMeetsTheRiccatiEquation},
                   {"a jump starts it afresh", AJumpStartsItAfresh}});

} // namespace

} // namespace ns3::irsfd::test::estimator_suite
