// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ECHOES_H
#define IRS_FD_ECHOES_H

#include "ns3/irs-fd-arrays.h"

#include <Eigen/Core>

namespace ns3::irsfd::internal
{

/// The loop's echoes: scatterers of equal power, each with its own delay, drift and signature.
class LoopEchoes
{
  public:
    LoopEchoes(uint64_t key, const IrsFdArrays& arrays);

    /// Add them to a loop, at an offset from the carrier and that long ago.
    void AddTo(Eigen::MatrixXcd& loop, double offsetHz, Time age) const;

  private:
    struct Echo
    {
        Eigen::MatrixXcd signature; ///< Of rank one
        double delayS;
        double dopplerHz;
    };

    std::vector<Echo> m_echoes;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_ECHOES_H
