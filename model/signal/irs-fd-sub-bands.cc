// SPDX-License-Identifier: GPL-2.0-only

// The parts of irs-fd-problem.h that say who sends in which sub-band.

#include "irs-fd-problem.h"

#include "ns3/irs-fd-error.h"

namespace ns3::irsfd
{

using Eigen::Index;

void
BandSplit::Validate(size_t subBands) const
{
    const auto count = static_cast<Index>(subBands);
    Require(dlShares.size() == count && ulShares.size() == count,
            "the split needs a share of each of ",
            count,
            " sub-bands for each direction");
    Require((dlShares.array() >= 0).all() && (ulShares.array() >= 0).all() &&
                (dlShares + ulShares).maxCoeff() <= 1 + 1e-9 && dlShares.sum() > 0 &&
                ulShares.sum() > 0,
            "the split's shares must fit their sub-bands, and give each direction some");
    for (const double leakage : {bsTxLeakage, bsRxLeakage, terminalLeakage})
    {
        Require(leakage >= 0 && leakage <= 2,
                "the split has a leakage of ",
                leakage,
                "; it must be in [0, 2]");
    }
}

Eigen::VectorXd
Problem::GetWidths(const User& user, bool downlink) const
{
    Eigen::VectorXd widths = Eigen::VectorXd::Ones(static_cast<Index>(bands.size()));
    if (split)
    {
        widths = downlink ? split->dlShares : split->ulShares;
    }
    for (size_t band = 0; band < user.subBands.size(); ++band)
    {
        widths[static_cast<Index>(band)] *= user.subBands[band] ? 1 : 0;
    }
    return widths;
}

Eigen::VectorXd
Allocation::GetUlPowersW(size_t band) const
{
    if (ulBandPowersW.size() == 0)
    {
        return ulPowersW;
    }
    return ulBandPowersW.col(static_cast<Index>(band));
}

void
Allocation::Confine(const Problem& problem)
{
    const auto isConfined = [](const User& user) { return !user.subBands.empty(); };
    if (!problem.split &&
        std::none_of(problem.dlUsers.begin(), problem.dlUsers.end(), isConfined) &&
        std::none_of(problem.ulUsers.begin(), problem.ulUsers.end(), isConfined))
    {
        return;
    }
    ValidateShape(problem);
    for (size_t k = 0; k < problem.dlUsers.size(); ++k)
    {
        const Eigen::VectorXd widths = problem.GetWidths(problem.dlUsers[k], true);
        for (Index band = 0; band < widths.size(); ++band)
        {
            precoders[band].col(static_cast<Index>(k)) *= widths[band] > 0 ? 1 : 0;
        }
    }
    const bool shaped = ulBandPowersW.size() > 0;
    ulBandPowersW.conservativeResize(ulPowersW.size(), static_cast<Index>(precoders.size()));
    for (Index l = 0; l < ulPowersW.size(); ++l)
    {
        Eigen::VectorXd shape = problem.GetWidths(problem.ulUsers[l], false);
        for (Index band = 0; shaped && band < shape.size(); ++band)
        {
            shape[band] = shape[band] > 0 ? ulBandPowersW(l, band) : 0;
        }
        ulPowersW[l] *= shape.sum() > 0 ? 1 : 0;
        ulBandPowersW.row(l) =
            (shape.sum() > 0 ? ulPowersW[l] / shape.mean() : 0) * shape.transpose();
    }
}

} // namespace ns3::irsfd
