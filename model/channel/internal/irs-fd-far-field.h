// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FAR_FIELD_H
#define IRS_FD_FAR_FIELD_H

#include "irs-fd-site.h"
#include "irs-fd-wrap-around.h"

#include <unordered_map>

namespace ns3::irsfd::internal
{

/// One kind of small-scale fading.
struct Fading
{
    double ricianFactor{0}; ///< Linear
    double delaySpreadS{0};
};

/// The settings of small-scale fading.
struct FadingOptions
{
    std::vector<Fading> kinds; ///< A link names one by its place
    bool fromGeometry{false};  ///< Whether the line of sight follows the positions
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
     * @param kind of its fading, which must follow from where they are
     * @return the link, its sub-bands side by side; valid until the next call
     */
    const Eigen::MatrixXcf& Get(const Pose& rows, const Pose& columns, size_t kind);

    /**
     * The link between two terminals, the same both ways. It is too cheap to be worth remembering.
     * @param a one end
     * @param b the other
     * @param kind of its fading
     * @return its value in each sub-band; valid until the next call
     */
    const std::vector<std::complex<double>>& GetScalar(const Pose& a, const Pose& b, size_t kind);

  private:
    struct Link
    {
        Eigen::MatrixXcf planeWave; ///< The line of sight, if its angles are random
        PositionCache<Eigen::MatrixXcf> values;
    };

    /// The two parts of one kind of fading.
    struct Mixture
    {
        float sightAmplitude;
        float scatterAmplitude;
        Scattering scattering;
    };

    Link& FindLink(const Aperture& rows, const Aperture& columns);
    void Compute(const Pose& rows,
                 const Pose& columns,
                 const Link& link,
                 Mixture& mixture,
                 Eigen::MatrixXcf& value);

    Spectrum m_spectrum;
    WrapAround m_wrapAround;
    bool m_fromGeometry{false};
    std::vector<Mixture> m_mixtures;
    std::unordered_map<uint64_t, Link> m_links;
    size_t m_linkBytes{0}; ///< The most that m_links can be holding
    std::vector<std::complex<double>> m_scalar;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FAR_FIELD_H
