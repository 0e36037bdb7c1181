// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FAR_FIELD_H
#define IRS_FD_FAR_FIELD_H

#include "irs-fd-site.h"
#include "irs-fd-wrap-around.h"

#include <unordered_map>

namespace ns3::irsfd::internal
{

/// The settings of small-scale fading.
struct FadingOptions
{
    double ricianFactor{0}; ///< Linear
    double delaySpreadS{0};
    bool fromGeometry{false}; ///< Whether the line of sight follows the positions
};

/**
 * Rician fading of unit mean power. A link is a function of the seed, its ends and their
 * positions; it is built when first asked for, and remembered while they stand still.
 */
class FarField
{
  public:
    FarField() = default;
    FarField(uint64_t seed,
             const Spectrum& spectrum,
             const FadingOptions& options,
             const WrapAround& wrapAround);

    /**
     * @param rows one end
     * @param columns the other
     * @return the link, its sub-bands side by side; valid until the next call
     */
    const Eigen::MatrixXcf& Get(const Pose& rows, const Pose& columns);

    /**
     * The link between two terminals, the same both ways. It is too cheap to be worth remembering.
     * @param a one end
     * @param b the other
     * @return its value in each sub-band; valid until the next call
     */
    const std::vector<std::complex<double>>& GetScalar(const Pose& a, const Pose& b);

  private:
    struct Link
    {
        Eigen::MatrixXcf planeWave; ///< The line of sight, if its angles are random
        PositionCache<Eigen::MatrixXcf> values;
    };

    Link& FindLink(const Aperture& rows, const Aperture& columns);
    void Compute(const Pose& rows, const Pose& columns, const Link& link, Eigen::MatrixXcf& value);

    Spectrum m_spectrum;
    WrapAround m_wrapAround;
    bool m_fromGeometry{false};
    float m_sightAmplitude{0};
    float m_scatterAmplitude{0};
    Scattering m_scattering;
    std::unordered_map<uint64_t, Link> m_links;
    size_t m_linkBytes{0}; ///< The most that m_links can be holding
    std::vector<std::complex<double>> m_scalar;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FAR_FIELD_H
