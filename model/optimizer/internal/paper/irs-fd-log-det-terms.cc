// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-log-det-terms.h"

#include "../../../common/detail/irs-fd-algebra.h"

namespace ns3::irsfd::internal
{

using Eigen::Index;
using Eigen::MatrixXcd;

MatrixXcd
LogDetTerm::FromBs(const EffectiveChannel& channel) const
{
    return (receiver == AT_BS ? channel.si : channel.dl.row(receiver)) / noiseAmplitude;
}

MatrixXcd
LogDetTerm::FromUsers(const EffectiveChannel& channel) const
{
    const MatrixXcd links = receiver == AT_BS ? channel.ul : channel.q.row(receiver);
    return links * (heard.tail(links.cols()) / noiseAmplitude).asDiagonal();
}

MatrixXcd
LogDetTerm::GetReceived(const EffectiveChannel& channel, const Allocation& allocation) const
{
    const MatrixXcd streams = Times(FromBs(channel), allocation.precoders.front());
    MatrixXcd received(streams.rows(), heard.size());
    received.leftCols(streams.cols()) = streams * heard.head(streams.cols()).asDiagonal();
    received.rightCols(allocation.ulPowersW.size()) =
        FromUsers(channel) * allocation.ulPowersW.cwiseSqrt().asDiagonal();
    return received;
}

std::vector<LogDetTerm>
GetLogDetTerms(const Problem& problem)
{
    const Dimensions size = problem.GetDimensions();
    const Eigen::VectorXd everyone = Eigen::VectorXd::Ones(size.dlUsers + size.ulUsers);
    std::vector<LogDetTerm> terms;
    const auto add = [&](double weight, Index receiver, double noiseW, const auto& heard) {
        if (weight != 0)
        {
            terms.push_back({weight / std::log(2.0), receiver, std::sqrt(noiseW), heard});
        }
    };
    for (Index k = 0; k < size.dlUsers; ++k)
    {
        const DlUser& user = problem.dlUsers[k];
        Eigen::VectorXd others = everyone;
        others[k] = 0;
        add(user.weight, k, user.noiseW, everyone);
        add(-user.weight, k, user.noiseW, others);
    }
    // Each UL rate is a difference of nested log-dets. Weights rise along the decoding order, so
    // the sum telescopes to positive terms and one negative one, which holds the SI alone.
    Eigen::VectorXd undecoded = everyone;
    double lastWeight = 0;
    for (const Index l : problem.GetDecodingOrder())
    {
        add(problem.ulUsers[l].weight - lastWeight, AT_BS, problem.bsNoiseW, undecoded);
        lastWeight = problem.ulUsers[l].weight;
        undecoded[size.dlUsers + l] = 0;
    }
    add(-lastWeight, AT_BS, problem.bsNoiseW, undecoded);
    return terms;
}

MatrixXcd
GetWhitener(const MatrixXcd& received)
{
    // Gram-Schmidt turns the rows of [R I] into L^-1 [R I]. They are stored here as columns, with
    // the real and imaginary parts apart, which runs several times faster.
    const Index size = received.rows();
    const Index streams = received.cols();
    Eigen::MatrixXd real = Eigen::MatrixXd::Zero(streams + size, size);
    Eigen::MatrixXd imaginary = real;
    real.topRows(streams) = received.real().transpose();
    imaginary.topRows(streams) = received.imag().transpose();
    real.bottomRows(size).setIdentity();
    for (Index i = 0; i < size; ++i)
    {
        auto x = real.col(i).head(streams + i + 1);
        auto y = imaginary.col(i).head(x.size());
        const double scale = 1 / std::sqrt(x.squaredNorm() + y.squaredNorm());
        x *= scale;
        y *= scale;
        for (Index j = i + 1; j < size; ++j)
        {
            auto otherX = real.col(j).head(x.size());
            auto otherY = imaginary.col(j).head(x.size());
            const double along = (x.cwiseProduct(otherX) + y.cwiseProduct(otherY)).sum();
            const double across = (x.cwiseProduct(otherY) - y.cwiseProduct(otherX)).sum();
            otherX -= along * x - across * y;
            otherY -= along * y + across * x;
        }
    }
    MatrixXcd whitener(size, size);
    whitener.real() = real.bottomRows(size).transpose();
    whitener.imag() = imaginary.bottomRows(size).transpose();
    return whitener;
}

double
GetGramLogDet(const MatrixXcd& triangular)
{
    double sum = 0;
    for (Index i = 0; i < triangular.rows(); ++i)
    {
        sum += 2 * std::log(triangular(i, i).real());
    }
    return sum;
}

MatrixXcd
Times(const MatrixXcd& left, const MatrixXcd& right)
{
    return simd::GetProduct(left, right);
}

MatrixXcd
Gram(const MatrixXcd& a)
{
    return Times(a, a.adjoint());
}

} // namespace ns3::irsfd::internal
