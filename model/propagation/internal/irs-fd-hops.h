// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_HOPS_H
#define IRS_FD_HOPS_H

#include "ns3/irs-fd-surface.h"

#include <array>
#include <map>

namespace ns3::irsfd::internal
{

/// The spherical waves between a point and each element of a surface.
struct Hop
{
    Eigen::VectorXd lengthsM;
    Eigen::VectorXcd waves; ///< At the carrier
};

/// One surface's hops at one carrier. They are kept by position, since a channel may pass a copy
/// of a mobility model.
class Hops
{
  public:
    Hops(Ptr<const IrsFdSurface> surface, double designHz, double carrierHz, size_t maxBytes);

    /// @return the hop to a point so far from the surface's centre; valid until Trim()
    const Hop& Get(const Vector& offset);

    /// Forget all hops if they take too much memory.
    void Trim();

  private:
    Ptr<const IrsFdSurface> m_surface;
    std::vector<Vector> m_elements;
    double m_carrierHz;
    size_t m_maxHops;
    std::map<std::array<double, 3>, Hop> m_hops;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_HOPS_H
