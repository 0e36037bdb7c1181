// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SCATTERING_H
#define IRS_FD_SCATTERING_H

#include "../../common/detail/irs-fd-algebra.h"
#include "../detail/irs-fd-geometry.h"

// The scattered part of a link is a sum of RAYS rays of equal power. A ray's phase is a random
// constant of the link and entry, plus what each end's displacement adds along the ray's direction
// there, plus what its excess delay adds in the sub-band. Single precision is ample for this.

namespace ns3::irsfd::internal
{

constexpr int RAYS =
    simd::RAYS; ///< The fourth moment of their sum is 2 - 1 / RAYS; Rayleigh's is 2

/// Complex numbers with their parts stored apart, which vectorizes without shuffles.
template <int Size>
struct Phasors
{
    using Part = Eigen::Array<float, Size, 1>;

    Part re{Part::Ones()};
    Part im{Part::Zero()};

    Phasors operator*(const Phasors& other) const
    {
        return {re * other.re - im * other.im, re * other.im + im * other.re};
    }
};

using Rays = Phasors<RAYS>;                     ///< A phase for each ray
using RayTurns = Eigen::Array<double, RAYS, 1>; ///< The same, in turns
using Waves = Eigen::Matrix<double, RAYS, 3>;   ///< Each ray's turns per metre along x, y and z

/// @return exp(2 pi j turns)
Rays FromTurns(const RayTurns& turns);

/**
 * Draw the rays' directions at a node: Clarke's horizontal ring, with one ray in each equal sector.
 * They also have a vertical part, so that movement straight up fades as fast as any other.
 * @param key the node
 * @param wavelengthM the carrier's wavelength
 * @param headingRad the azimuth from which the sectors are counted
 * @return the wave vectors
 */
Waves DrawWaves(uint64_t key, double wavelengthM, double headingRad);

/**
 * Sums rays for any link, with no state per link.
 *
 * A random phase for each ray of each entry of each link would not fit a processor's cache in a
 * large network. Links instead read theirs from one shared table, each from its own offset, and
 * then turn each ray and each entry by a phase of their own. Each sum is made in four parts, which
 * give four uncorrelated entries under the signs of a Hadamard matrix.
 */
class Scattering
{
  public:
    Scattering() = default;

    /**
     * @param seed fixes the shared table
     * @param spectrum the sub-bands
     * @param delaySpreadS the mean of the rays' exponentially distributed excess delays
     * @param entries one more than the highest number of any link's entry
     */
    Scattering(uint64_t seed, const Spectrum& spectrum, double delaySpreadS, Eigen::Index entries);

    /// @return a link's own phase for each ray
    static Rays DrawRays(uint64_t key);

    /// @return the value, of unit mean power, of a link that has one entry
    std::complex<float> Sum(const Rays& rays, size_t band) const;

    /**
     * Write consecutive entries of a link, each of unit mean power before a factor.
     * @param key the link
     * @param rays the phases that all its entries share
     * @param band the sub-band
     * @param factor on them all
     * @param first the first entry's number
     * @param shape that of the line
     * @param line where to write them
     */
    void Sum(uint64_t key,
             const Rays& rays,
             size_t band,
             std::complex<float> factor,
             Eigen::Index first,
             simd::LineShape shape,
             float* line) const;

  private:
    std::vector<Rays> m_delays; ///< Per sub-band, the excess delays' phases, over sqrt(RAYS)
    std::vector<simd::RayTile> m_rayTiles;                    ///< The shared table
    std::array<std::vector<simd::EntryTile>, 4> m_entryTiles; ///< A link reads one of these
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_SCATTERING_H
