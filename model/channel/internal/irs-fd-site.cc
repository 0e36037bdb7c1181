// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-site.h"

#include "ns3/irs-fd-error.h"
#include "ns3/simulator.h"

namespace ns3::irsfd::internal
{

namespace
{

constexpr double MAX_COORDINATE_M = 1e10; // phases lose their meaning long after this

} // namespace

Site::Site(Purpose siteRole, uint32_t siteNumber, uint32_t siteIndex)
    : role(siteRole),
      number(siteNumber),
      index(siteIndex)
{
}

void
Site::Reset(const Object& owner, uint64_t seed, double wavelengthM, double headingRad)
{
    mobility = owner.GetObject<MobilityModel>();
    if (!mobility)
    {
        Fail(GetName(), " has no mobility model");
    }
    const Eigen::Vector3d position = GetPosition();
    if (!m_arrival || IsArriving())
    {
        m_arrival = Simulator::Now();
        start = position;
    }
    key = Derive(seed, role, number);
    m_wavelengthM = wavelengthM;
    m_headingRad = headingRad;
    m_waves.reset();
    m_rays = {};
}

bool
Site::IsArriving() const
{
    return m_arrival == Simulator::Now();
}

Eigen::Vector3d
Site::GetPosition(Time age) const
{
    Eigen::Vector3d position = ToEigen(mobility->GetPosition());
    if (!age.IsZero())
    {
        position -= age.GetSeconds() * ToEigen(mobility->GetVelocity());
    }
    if (!(position.norm() <= MAX_COORDINATE_M))
    {
        Fail(GetName(),
             " is at ",
             FromEigen(position),
             "; a position must be within ",
             MAX_COORDINATE_M,
             " m of the origin");
    }
    return position;
}

const Rays&
Site::GetRays(const Eigen::Vector3d& position, bool aged)
{
    return m_rays.Get(position, start, aged, [&](Rays& rays) {
        if (position == start)
        {
            rays = {};
            return;
        }
        if (!m_waves)
        {
            m_waves = DrawWaves(key, m_wavelengthM, m_headingRad);
        }
        rays = FromTurns(m_waves->lazyProduct(position - start));
    });
}

std::string
Site::GetName() const
{
    const char* kind = role == TERMINAL  ? "terminal "
                       : role == SURFACE ? "a surface of cell "
                                         : "the base station of cell ";
    return kind + std::to_string(number);
}

double
Aperture::GetGain(const Eigen::Vector3d& direction) const
{
    if (!surface)
    {
        return directional && !direction.isZero(0) ? directional->GetGain(FromEigen(direction)) : 1;
    }
    const double length = direction.norm();
    return surface->GetElementGain(length > 0 ? normal.dot(direction) / length : 0);
}

FloatPoints::FloatPoints(const Eigen::Matrix3Xd& points)
    : fromCentre(Eigen::MatrixX3f::Zero(simd::Pad(points.cols()), 3))
{
    for (Eigen::Index n = 0; n < points.cols(); ++n)
    {
        centre += points.col(n) / static_cast<double>(points.cols());
    }
    for (Eigen::Index n = 0; n < points.cols(); ++n)
    {
        fromCentre.row(n) = (points.col(n) - centre).cast<float>();
    }
}

LinkEnd::LinkEnd(const Aperture& points, Time age)
    : Pose(points, age),
      rays(points.site->GetRays(position, aged))
{
}

Pose::Pose(const Aperture& points, Time age)
    : aperture(&points),
      position(points.site->GetPosition(age)),
      aged(!age.IsZero())
{
}

} // namespace ns3::irsfd::internal
