// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_WRAP_AROUND_H
#define IRS_FD_WRAP_AROUND_H

#include "../detail/irs-fd-geometry.h"

#include "ns3/irs-fd-error.h"

namespace ns3::irsfd::internal
{

/// A plane that repeats on a hexagonal lattice, so that no cell is at its edge.
class WrapAround
{
  public:
    WrapAround() = default;

    /// @param step from the scene to one of its six nearest copies; zero for none
    explicit WrapAround(const Vector& step)
    {
        const double lengthM = step.GetLength();
        Require(step.z == 0 && (lengthM == 0 || (lengthM >= 1 && std::isfinite(lengthM))),
                "IrsFdGeometricChannel::WrapAround is ",
                step,
                "; it must be zero, or level and at least 1 m long");
        m_step = {step.x, step.y};
    }

    bool IsOn() const
    {
        return m_step != 0.0;
    }

    /// @return the shortest path to a copy of where a path leads
    Eigen::Vector3d Shorten(const Eigen::Vector3d& path) const
    {
        if (!IsOn())
        {
            return path;
        }
        // In steps, the copies are a + b exp(j pi / 3). The nearest is a corner of the rhombus that
        // holds the path's end.
        const std::complex<double> turn(0.5, std::sqrt(0.75));
        const std::complex<double> end =
            std::complex<double>(path.x(), path.y()) * std::conj(m_step) / std::norm(m_step);
        const double b = end.imag() / turn.imag();
        const std::complex<double> corner = std::floor(end.real() - b / 2) + std::floor(b) * turn;
        std::complex<double> nearest = corner;
        for (const std::complex<double> other : {corner + 1.0, corner + turn, corner + 1.0 + turn})
        {
            nearest = std::norm(end - other) < std::norm(end - nearest) ? other : nearest;
        }
        nearest *= m_step;
        return path - Eigen::Vector3d(nearest.real(), nearest.imag(), 0);
    }

  private:
    std::complex<double> m_step{0};
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_WRAP_AROUND_H
