// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_SITE_H
#define IRS_FD_SITE_H

#include "../../common/detail/irs-fd-draws.h"
#include "irs-fd-scattering.h"

#include "ns3/irs-fd-arrays.h"
#include "ns3/irs-fd-surface.h"
#include "ns3/mobility-model.h"
#include "ns3/nstime.h"

#include <optional>

namespace ns3::irsfd::internal
{

/// A BS, surface or terminal, as a point that moves among its scatterers.
class Site
{
  public:
    /**
     * @param role BASE_STATION, SURFACE or TERMINAL
     * @param number the terminal's number, or else the cell's
     * @param index its place among all the channel's sites
     */
    Site(Purpose role, uint32_t number, uint32_t index);

    /**
     * Forget all that was computed. In the instant of its arrival, a site also starts afresh from
     * wherever it now is.
     * @param owner what its mobility model is aggregated to
     * @param seed the channel's seed
     * @param wavelengthM the carrier's wavelength
     * @param headingRad the scene's azimuth, so that the scatterers turn with the scene
     */
    void Reset(const Object& owner, uint64_t seed, double wavelengthM, double headingRad);

    /// @return whether it joined the channel at the present instant
    bool IsArriving() const;

    /// @return where it was that long ago, had it kept its present velocity
    Eigen::Vector3d GetPosition(Time age = Time()) const;

    /// @return what its displacement to that position does to each ray
    const Rays& GetRays(const Eigen::Vector3d& position, bool aged);

    /// @return what to call it in a message
    std::string GetName() const;

    const Purpose role;
    const uint32_t number;
    const uint32_t index;
    uint64_t key{0}; ///< A cell's surfaces share one, so that they fade like parts of one surface
    Ptr<MobilityModel> mobility;
    Eigen::Vector3d start{0, 0, 0}; ///< Where it arrived

  private:
    std::optional<Time> m_arrival;
    double m_wavelengthM{0};
    double m_headingRad{0};
    std::optional<Waves> m_waves; ///< Drawn when it first moves
    PositionCache<Rays> m_rays;
};

/// Points as the vector kernels read them: about their centre, in single precision, and padded.
struct FloatPoints
{
    FloatPoints() = default;
    explicit FloatPoints(const Eigen::Matrix3Xd& points);

    Eigen::Vector3d centre{0, 0, 0};
    Eigen::MatrixX3f fromCentre;
};

/**
 * The antennas or elements at one end of a link. A BS's two arrays form a group, and so do a cell's
 * surfaces: a group shares a link's random angles, and numbers its entries throughout.
 */
struct Aperture
{
    Site* site{nullptr};
    uint32_t id{0};                     ///< Unique in the scene
    Eigen::Index first{0};              ///< Its first entry's number in its group
    Eigen::Matrix3Xd offsets;           ///< Each point, in metres from the site
    Eigen::Matrix3Xd inGroup;           ///< Each point, in the group's own coordinates
    Ptr<IrsFdSurface> surface;          ///< Null for antennas
    Ptr<const IrsFdArrays> directional; ///< The antennas, if their gain depends on direction
    Eigen::Vector3d normal{0, 0, 0};
    FloatPoints floatOffsets;
    FloatPoints floatInGroup;

    /// @return the number of points
    Eigen::Index GetSize() const
    {
        return offsets.cols();
    }

    /// @return the power gain of a point in a direction of any length
    double GetGain(const Eigen::Vector3d& direction) const;
};

/// An aperture at one time.
struct Pose
{
    Pose(const Aperture& points, Time age);

    const Aperture* aperture;
    Eigen::Vector3d position; ///< Its site's
    bool aged;                ///< Whether the time is before the present
};

/// A pose with all that fading needs of it, so that any thread may use it.
struct LinkEnd : Pose
{
    LinkEnd(const Aperture& points, Time age);

    Rays rays; ///< What its displacement does to each ray
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_SITE_H
