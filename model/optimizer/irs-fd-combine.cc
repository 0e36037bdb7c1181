// SPDX-License-Identifier: GPL-2.0-only

// Combine() of irs-fd-matrices.h. It stands here because it uses the solver's kernels.

#include "internal/fast/irs-fd-algebra.h"

#include "ns3/irs-fd-error.h"
#include "ns3/irs-fd-matrices.h"

namespace ns3::irsfd
{

EffectiveChannel
Combine(const ChannelMatrices& channel, const Eigen::VectorXcd& reflection)
{
    Require(reflection.size() == channel.gt.rows(),
            "there are ",
            reflection.size(),
            " reflection coefficients for ",
            channel.gt.rows(),
            " elements");
    EffectiveChannel sum{channel.hd, channel.fd, channel.gsi, channel.q};
    if (reflection.size() > 0)
    {
        const Eigen::MatrixXcd fromBs = channel.gt.array().colwise() * reflection.array();
        const Eigen::MatrixXcd fromUsers = channel.fr.array().colwise() * reflection.array();
        namespace fast = internal::fast;
        const fast::Kernels& kernels = fast::GetBestKernels();
        fast::Multiply(kernels, channel.hr, fromBs, fast::ADD_PRODUCT, sum.dl);
        fast::Multiply(kernels, channel.gr, fromBs, fast::ADD_PRODUCT, sum.si);
        fast::Multiply(kernels, channel.gr, fromUsers, fast::ADD_PRODUCT, sum.ul);
    }
    return sum;
}

} // namespace ns3::irsfd
