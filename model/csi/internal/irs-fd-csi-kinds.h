// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_CSI_KINDS_H
#define IRS_FD_CSI_KINDS_H

#include "../detail/irs-fd-cell-csi.h"
#include "irs-fd-estimation.h"

#include "ns3/irs-fd-csi-model.h"

namespace ns3::irsfd::internal
{

/// Whose CSI it is.
struct CsiOwner
{
    Ptr<IrsFdCsiModel> model;
    Ptr<IrsFdChannel> channel;
    uint32_t cell;

    /// A problem with these links, the cell's element model, and the terminals' numbers as ids.
    Problem MakeProblem(BandMatrices links,
                        const std::vector<uint32_t>& dl,
                        const std::vector<uint32_t>& ul) const;
};

/// A fresh estimate of every link in every frame, and the true mean gains.
std::shared_ptr<CellCsi> MakeFixedErrorCsi(CsiOwner owner);

/// Only what a learner has gathered from pilots and from the SI.
std::shared_ptr<CellCsi> MakeLearnedCsi(CsiOwner owner, Learner& learner);

/// Each element's mean of exp(j phase error). Offsets are errors unless they are calibrated.
Eigen::ArrayXd GetMeanPhasors(const IrsFdChannel& channel, uint32_t cell, bool calibrated);

} // namespace ns3::irsfd::internal

#endif // IRS_FD_CSI_KINDS_H
