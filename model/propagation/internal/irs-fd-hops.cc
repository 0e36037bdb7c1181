// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-hops.h"

#include "../../channel/detail/irs-fd-geometry.h"

#include "ns3/irs-fd-error.h"

namespace ns3::irsfd::internal
{

namespace
{

constexpr size_t BYTES_PER_ELEMENT = sizeof(double) + sizeof(std::complex<double>);
constexpr size_t BYTES_PER_HOP = 128;

} // namespace

Hops::Hops(Ptr<const IrsFdSurface> surface, double designHz, double carrierHz, size_t maxBytes)
    : m_surface(surface),
      m_elements(surface->GetElementOffsets(SPEED_OF_LIGHT_MPS / designHz)),
      m_carrierHz(carrierHz),
      m_maxHops(maxBytes / (BYTES_PER_HOP + BYTES_PER_ELEMENT * m_elements.size()))
{
}

const Hop&
Hops::Get(const Vector& offset)
{
    Require(std::isfinite(offset.x + offset.y + offset.z), "a node's position is not finite");
    const auto [place, isNew] = m_hops.try_emplace({offset.x, offset.y, offset.z});
    Hop& hop = place->second;
    if (!isNew)
    {
        return hop;
    }
    const double wavelengthM = SPEED_OF_LIGHT_MPS / m_carrierHz;
    const Eigen::Vector3d normal = ToEigen(m_surface->GetNormal());
    hop.lengthsM.resize(static_cast<Eigen::Index>(m_elements.size()));
    hop.waves.resize(hop.lengthsM.size());
    for (Eigen::Index m = 0; m < hop.waves.size(); ++m)
    {
        // A node may walk through the surface, which must not amplify it.
        const Eigen::Vector3d path = ToEigen(offset) - ToEigen(m_elements[m]);
        const double lengthM = std::max(path.norm(), GetUnitGainM(wavelengthM));
        const double gain = m_surface->GetElementGain(normal.dot(path) / lengthM);
        hop.lengthsM[m] = lengthM;
        hop.waves[m] =
            GetSphericalAmplitude(gain, wavelengthM, lengthM) * Propagate(lengthM, m_carrierHz);
    }
    return hop;
}

void
Hops::Trim()
{
    if (m_hops.size() > m_maxHops)
    {
        m_hops.clear();
    }
}

} // namespace ns3::irsfd::internal
