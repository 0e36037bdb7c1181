// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-element-sweep.h"

#include "../../../common/detail/irs-fd-interruption.h"
#include "irs-fd-log-det-terms.h"

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;
using Eigen::MatrixXcd;

/// A term's R, to which element m adds v_m times the outer product of its two hops.
struct SweptTerm
{
    double weight;
    MatrixXcd received; ///< R
    MatrixXcd incoming; ///< Streams x M: what reaches each element
    MatrixXcd outgoing; ///< Antennas x M: from each element to the receiver, over its noise

    void Add(Index m, std::complex<double> coefficient)
    {
        for (Index stream = 0; stream < received.cols(); ++stream)
        {
            const std::complex<double> sent = coefficient * incoming(stream, m);
            for (Index antenna = 0; antenna < received.rows(); ++antenna)
            {
                received(antenna, stream) += sent * outgoing(antenna, m);
            }
        }
    }

    /// The term as a function of element m, which must not be part of R.
    ElementTerm Isolate(Index m) const
    {
        // B = outgoing cross^H, and A = I + R R^H + |incoming|^2 outgoing outgoing^H.
        const double incomingPower = incoming.col(m).squaredNorm();
        if (received.rows() == 1)
        {
            const std::complex<double> hop = outgoing(0, m);
            const double a = 1 + received.squaredNorm() + incomingPower * std::norm(hop);
            return {weight, hop * received.row(0).dot(incoming.col(m).transpose()) / a, 0};
        }
        MatrixXcd root(received.rows(), received.cols() + 1);
        root << received, std::sqrt(incomingPower) * outgoing.col(m);
        const MatrixXcd whitener = GetWhitener(root);
        const MatrixXcd hop = Times(whitener, outgoing.col(m));
        const MatrixXcd cross = Times(whitener, Times(received, incoming.col(m).conjugate()));
        const std::complex<double> eigenvalue = cross.col(0).dot(hop.col(0));
        const double bend = hop.squaredNorm() * cross.squaredNorm() - std::norm(eigenvalue);
        return {weight, eigenvalue, std::max(bend, 0.0)};
    }
};

std::vector<SweptTerm>
GetSweptTerms(const Problem& problem, const Allocation& allocation)
{
    const ChannelMatrices& links = problem.bands.front();
    const Dimensions size = problem.GetDimensions();
    const EffectiveChannel channel = Combine(links, allocation.reflection);
    MatrixXcd incoming(size.dlUsers + size.ulUsers, size.elements);
    incoming.topRows(size.dlUsers) = Times(links.gt, allocation.precoders.front()).transpose();
    incoming.bottomRows(size.ulUsers) =
        allocation.ulPowersW.cwiseSqrt().asDiagonal() * links.fr.transpose();

    std::vector<SweptTerm> terms;
    for (const LogDetTerm& term : GetLogDetTerms(problem))
    {
        Interrupter::Poll();
        const bool atBs = term.receiver == AT_BS;
        terms.push_back({term.weight,
                         term.GetReceived(channel, allocation),
                         term.heard.asDiagonal() * incoming,
                         (atBs ? links.gr : links.hr.row(term.receiver)) / term.noiseAmplitude});
        if (!atBs)
        {
            // The model has no path from UL users to DL users by way of the surface.
            terms.back().incoming.bottomRows(size.ulUsers).setZero();
        }
    }
    return terms;
}

} // namespace

Eigen::VectorXcd
SweepElements(const Problem& problem, const Allocation& allocation, const ElementRule& rule)
{
    std::vector<SweptTerm> terms = GetSweptTerms(problem, allocation);
    Eigen::VectorXcd reflection = allocation.reflection;
    ElementTerms isolated;
    for (Index m = 0; m < reflection.size(); ++m)
    {
        Interrupter::Poll();
        isolated.clear();
        for (SweptTerm& term : terms)
        {
            term.Add(m, -reflection[m]);
            isolated.push_back(term.Isolate(m));
        }
        reflection[m] = rule(isolated, reflection[m]);
        for (SweptTerm& term : terms)
        {
            term.Add(m, reflection[m]);
        }
    }
    return reflection;
}

} // namespace ns3::irsfd::internal
