// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-problem.h"

#include "detail/irs-fd-element-response.h"

#include "ns3/irs-fd-error.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace ns3::irsfd
{

namespace
{

using Eigen::Index;

constexpr double FEASIBILITY_TOLERANCE = 1e-9;

std::vector<Index>
Indices(size_t count)
{
    std::vector<Index> indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

/// Some users' entries of a vector that may be empty.
Eigen::VectorXd
Pick(const Eigen::VectorXd& values, const std::vector<Index>& users)
{
    Eigen::VectorXd picked(values.size() > 0 ? users.size() : 0);
    for (Index n = 0; n < picked.size(); ++n)
    {
        picked[n] = values[users[n]];
    }
    return picked;
}

void
RequireNonNegative(const char* name, double value)
{
    Require(value >= 0 && std::isfinite(value),
            name,
            " is ",
            value,
            "; it must be finite and not negative");
}

void
RequireNoise(const char* name, double noiseW)
{
    Require(noiseW > 0 && std::isfinite(noiseW),
            name,
            " is ",
            noiseW,
            " W; it must be finite and positive");
}

template <typename SomeUser>
void
ValidateUsers(const char* direction,
              const std::vector<SomeUser>& users,
              Index expected,
              size_t bands)
{
    Require(static_cast<Index>(users.size()) == expected,
            "the channel has ",
            expected,
            " ",
            direction,
            " users, but the problem lists ",
            users.size());
    for (auto user = users.begin(); user != users.end(); ++user)
    {
        RequireNonNegative("a user's weight", user->weight);
        RequireNonNegative("a user's channelError", user->channelError);
        Require(user->maxRate >= 0,
                "a user's maxRate is ",
                user->maxRate,
                "; it must not be negative");
        Require(user->maxBandRate >= 0,
                "a user's maxBandRate is ",
                user->maxBandRate,
                "; it must not be negative");
        Require(user->subBands.empty() || user->subBands.size() == bands,
                "a user's subBands has ",
                user->subBands.size(),
                " entries for ",
                bands,
                " sub-bands");
        const auto sameId = [user](const User& other) { return other.id == user->id; };
        Require(std::none_of(users.begin(), user, sameId),
                "two ",
                direction,
                " users have id ",
                user->id);
    }
}

void
ValidateReflection(const Eigen::VectorXcd& reflection, const Problem& problem)
{
    if (problem.fixedReflection)
    {
        Require(reflection == *problem.fixedReflection,
                "the allocation moves a surface that is fixed");
        return;
    }
    const bool ideal = problem.elements.IsIdeal();
    for (Index m = 0; m < reflection.size(); ++m)
    {
        const std::complex<double> v = reflection[m];
        const double miss = ideal ? std::abs(std::norm(v) - 1) / 2
                                  : std::abs(v - problem.elements.GetCoefficient(std::arg(v)));
        Require(miss <= FEASIBILITY_TOLERANCE,
                "element ",
                m,
                " cannot take the reflection coefficient ",
                v);
    }
}

} // namespace

Problem::Problem(BandMatrices subBands)
    : bands(std::move(subBands))
{
    const Dimensions size = GetDimensions();
    dlUsers.resize(size.dlUsers);
    ulUsers.resize(size.ulUsers);
    for (uint32_t k = 0; k < dlUsers.size(); ++k)
    {
        dlUsers[k].id = k;
    }
    for (uint32_t l = 0; l < ulUsers.size(); ++l)
    {
        ulUsers[l].id = l;
    }
}

Problem::Problem(const ChannelMatrices& channel)
    : Problem(BandMatrices(1, channel))
{
}

Dimensions
Problem::GetDimensions() const
{
    Require(!bands.empty(), "the problem has no channel matrices");
    return bands.front().GetDimensions();
}

void
Problem::Validate() const
{
    const Dimensions size = GetDimensions();
    for (const ChannelMatrices& band : bands)
    {
        band.Validate();
        Require(band.GetDimensions() == size, "the sub-bands' matrices differ in shape");
    }
    size.Validate(static_cast<Index>(bands.size()));
    ValidateUsers("downlink", dlUsers, size.dlUsers, bands.size());
    ValidateUsers("uplink", ulUsers, size.ulUsers, bands.size());
    for (const DlUser& user : dlUsers)
    {
        RequireNoise("a downlink user's noise", user.noiseW);
    }
    for (const UlUser& user : ulUsers)
    {
        RequireNonNegative("an uplink user's power budget", user.maxPowerW);
    }
    RequireNonNegative("the base station's power budget", maxBsPowerW);
    RequireNoise("the base station's noise", bsNoiseW);
    RequireNonNegative("siChannelError", siChannelError);
    Require(snrGap >= 1 && std::isfinite(snrGap),
            "snrGap is ",
            snrGap,
            "; it must be finite and at least 1");
    elements.Validate();
    transceiver.Validate();
    Require(detunings.empty() || detunings.size() == bands.size(),
            "there are ",
            detunings.size(),
            " detunings for ",
            bands.size(),
            " sub-bands");
    for (const double detuning : detunings)
    {
        Require(std::isfinite(detuning), "a detuning is not finite");
    }
    Require(phaseOffsetsRad.size() == 0 ||
                (elements.phaseBits > 0 && phaseOffsetsRad.rows() == size.elements &&
                 phaseOffsetsRad.cols() == Index{1} << elements.phaseBits &&
                 phaseOffsetsRad.allFinite()),
            "phaseOffsetsRad needs a finite entry for each element and discrete phase");
    Require(surroundings.empty() || surroundings.size() == bands.size(),
            "there are ",
            surroundings.size(),
            " surroundings for ",
            bands.size(),
            " sub-bands");
    for (const Surroundings& band : surroundings)
    {
        band.Validate(size);
    }
    if (split)
    {
        split->Validate(bands.size());
    }
    if (fixedReflection)
    {
        Require(fixedReflection->size() == size.elements,
                "fixedReflection has ",
                fixedReflection->size(),
                " entries for ",
                size.elements,
                " elements");
        Require(fixedReflection->allFinite(), "fixedReflection holds NaN or an infinite entry");
    }
}

Eigen::VectorXcd
Problem::GetResponse(Eigen::VectorXcd commanded, size_t band) const
{
    for (Index m = 0; m < std::min(phaseOffsetsRad.rows(), commanded.size()); ++m)
    {
        const Index state = internal::GetState(std::arg(commanded[m]), elements.phaseBits);
        commanded[m] *= std::polar(1.0, phaseOffsetsRad(m, state));
    }
    return internal::Detune(std::move(commanded), detunings.empty() ? 0 : detunings.at(band));
}

Problem
Problem::Select(const std::vector<Index>& dl, const std::vector<Index>& ul) const
{
    Problem part = *this;
    for (ChannelMatrices& band : part.bands)
    {
        band = band.Select(dl, ul);
    }
    for (Surroundings& band : part.surroundings)
    {
        band.atDlUsersW = Pick(band.atDlUsersW, dl);
        band.ulPrices = Pick(band.ulPrices, ul);
    }
    part.dlUsers.clear();
    part.ulUsers.clear();
    for (const Index k : dl)
    {
        part.dlUsers.push_back(dlUsers.at(k));
    }
    for (const Index l : ul)
    {
        part.ulUsers.push_back(ulUsers.at(l));
    }
    return part;
}

Problem
Problem::GetDownlink() const
{
    return Select(Indices(dlUsers.size()), {});
}

Problem
Problem::GetUplink() const
{
    return Select({}, Indices(ulUsers.size()));
}

std::vector<Index>
Problem::GetDecodingOrder() const
{
    std::vector<double> gain(ulUsers.size());
    std::vector<Index> order = Indices(ulUsers.size());
    for (const Index l : order)
    {
        for (const ChannelMatrices& band : bands)
        {
            gain[l] += band.fd.col(l).squaredNorm();
        }
    }
    std::sort(order.begin(), order.end(), [&](Index a, Index b) {
        return std::tuple(ulUsers[a].weight, -gain[a], a) <
               std::tuple(ulUsers[b].weight, -gain[b], b);
    });
    return order;
}

Allocation
Allocation::Silent(const Problem& problem)
{
    const Dimensions size = problem.GetDimensions();
    Allocation silent;
    if (problem.fixedReflection)
    {
        silent.reflection = *problem.fixedReflection;
    }
    else
    {
        silent.reflection.setConstant(size.elements, problem.elements.GetCoefficient(0));
    }
    silent.precoders.assign(problem.bands.size(),
                            Eigen::MatrixXcd::Zero(size.txAntennas, size.dlUsers));
    silent.ulPowersW.setZero(size.ulUsers);
    silent.decodingOrder = problem.GetDecodingOrder();
    return silent;
}

double
Allocation::GetBsPowerW() const
{
    double powerW = 0;
    for (const Eigen::MatrixXcd& precoder : precoders)
    {
        powerW += precoder.squaredNorm() / static_cast<double>(precoders.size());
    }
    return powerW;
}

void
Allocation::ValidateShape(const Problem& problem) const
{
    const Dimensions size = problem.GetDimensions();
    Require(reflection.size() == size.elements,
            "the allocation has ",
            reflection.size(),
            " reflection coefficients for ",
            size.elements,
            " elements");
    Require(precoders.size() == problem.bands.size(),
            "the allocation has ",
            precoders.size(),
            " precoders for ",
            problem.bands.size(),
            " sub-bands");
    for (const Eigen::MatrixXcd& precoder : precoders)
    {
        Require(precoder.rows() == size.txAntennas && precoder.cols() == size.dlUsers,
                "the allocation's W is ",
                precoder.rows(),
                " x ",
                precoder.cols(),
                ", not ",
                size.txAntennas,
                " x ",
                size.dlUsers);
    }
    Require(ulPowersW.size() == size.ulUsers,
            "the allocation has ",
            ulPowersW.size(),
            " powers for ",
            size.ulUsers,
            " uplink users");
    const std::vector<Index> users = Indices(size.ulUsers);
    Require(
        std::is_permutation(users.begin(), users.end(), decodingOrder.begin(), decodingOrder.end()),
        "the allocation's decoding order must name each uplink user once");
    Require(std::isfinite(reflection.squaredNorm() + GetBsPowerW() + ulPowersW.sum()),
            "the allocation holds NaN or an infinite entry");
    Require((ulPowersW.array() >= 0).all(), "the allocation has a negative uplink power");
    Require(ulBandPowersW.size() == 0 ||
                (ulBandPowersW.rows() == size.ulUsers &&
                 ulBandPowersW.cols() == static_cast<Index>(precoders.size()) &&
                 ulBandPowersW.allFinite() && ulBandPowersW.minCoeff() >= 0 &&
                 ((ulBandPowersW.rowwise().mean() - ulPowersW).array().abs() <=
                  FEASIBILITY_TOLERANCE * ulPowersW.array())
                     .all()),
            "the allocation's ulBandPowersW needs a power from 0 for each uplink user and "
            "sub-band, whose means are ulPowersW");
}

void
Allocation::Validate(const Problem& problem) const
{
    ValidateShape(problem);
    ValidateReflection(reflection, problem);
    Require(GetBsPowerW() <= problem.maxBsPowerW * (1 + FEASIBILITY_TOLERANCE),
            "the base station sends ",
            GetBsPowerW(),
            " W, over its budget of ",
            problem.maxBsPowerW,
            " W");
    for (Index l = 0; l < ulPowersW.size(); ++l)
    {
        const double budgetW = problem.ulUsers[l].maxPowerW;
        Require(ulPowersW[l] <= budgetW * (1 + FEASIBILITY_TOLERANCE),
                "uplink user ",
                l,
                " sends ",
                ulPowersW[l],
                " W, over its budget of ",
                budgetW,
                " W");
    }
}

} // namespace ns3::irsfd
