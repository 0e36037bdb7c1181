// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_FAR_FIELD_H
#define IRS_FD_FAR_FIELD_H

#include "irs-fd-float-lines.h"
#include "irs-fd-site.h"
#include "irs-fd-wrap-around.h"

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
 * Rician fading of unit mean power. A link is a function of the seed, its ends and their positions.
 * Computing one costs about what fetching it from memory would, so none is kept, and any number of
 * threads may ask.
 */
class FarField
{
  public:
    FarField() = default;

    /// `entries` is one more than the highest number of an antenna or element in its group.
    FarField(uint64_t seed,
             const Spectrum& spectrum,
             const FadingOptions& options,
             const WrapAround& wrapAround,
             Eigen::Index entries);

    /**
     * Write a link: a line over the points of one end for each sub-band and point of the other.
     * @param rows the one end
     * @param columns the other
     * @param kind of its fading, which must follow from where they are
     * @param lines have the size of the rows
     * @param first the line of the first column in the first sub-band; other columns follow it
     * @param bandStep the lines from one sub-band to the next
     */
    void Fill(const LinkEnd& rows,
              const LinkEnd& columns,
              size_t kind,
              FloatLines& lines,
              Eigen::Index first,
              Eigen::Index bandStep) const;

    /**
     * The link between two terminals, the same both ways.
     * @param a one end
     * @param b the other
     * @param kind of its fading
     * @param values receives its value in each sub-band
     */
    void Fill(const LinkEnd& a, const LinkEnd& b, size_t kind, Eigen::VectorXcd& values) const;

    /// @return the number of sub-bands
    Eigen::Index GetNBands() const;

  private:
    /// The two parts of one kind of fading.
    struct Mixture
    {
        float sightAmplitude;
        float scatterAmplitude;
        Scattering scattering;
    };

    Spectrum m_spectrum;
    WrapAround m_wrapAround;
    bool m_fromGeometry{false};
    std::vector<Mixture> m_mixtures;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_FAR_FIELD_H
