// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-metric.h"

#include "../../../common/detail/irs-fd-interruption.h"
#include "irs-fd-tuning.h"

namespace ns3::irsfd::internal::fast
{

namespace
{

double
Invert(double curvature)
{
    return curvature > 1e-100 ? 1 / curvature : 0;
}

} // namespace

Metric::Metric(const Objective& objective)
    : m_objective(objective)
{
}

void
Metric::Update(const Point& point, const Vector& gradient, bool phases, int age)
{
    // Soft nulls are forgiving, so their part of the model serves for several steps.
    const bool refresh = age % TUNING.metric.refreshSteps == 0;
    const bool keepPhases = !refresh && m_nullCount > 0 && !m_stiff;
    m_inverse.resize(gradient.size());
    m_inverse.tail(gradient.size() - (keepPhases ? m_objective.scaled.shape.stride : 0)).setZero();
    UpdatePowers(point, gradient);
    UpdateFilters(point, refresh);
    if (keepPhases)
    {
        return;
    }
    m_nullCount = 0;
    if (phases)
    {
        UpdatePhases(gradient, age);
    }
    m_stiff = m_nullCount > 0 && m_gram.diagonal().maxCoeff() > TUNING.metric.curvedStiffness;
}

Metric::Response
Metric::GetResponse(Index band, Index place, Index user) const
{
    const ScaledUser& own = m_objective.scaled.users[user];
    const BandState& state = m_objective.bands[band];
    const double rateSlope = m_objective.GetRateSlope(band, place);
    Response response{state.worth[user] * rateSlope,
                      m_objective.worth[user] * state.bend[user] * rateSlope * rateSlope};
    const double worth = m_objective.worth[user] * static_cast<double>(m_objective.bands.size());
    if (worth < own.weight * (1 - 1e-9))
    {
        const double width = GetCeilingWidth(own.ceiling) * m_objective.rates[user] / own.ceiling;
        response.bend += response.gain * rateSlope * state.counted[user] / width;
    }
    return response;
}

void
Metric::UpdatePowers(const Point& point, const Vector& gradient)
{
    // In the log of an amplitude, the slope is the user's own gain less the harm to the rest, and
    // the curvature at the best amplitude is about their sum.
    const Layout& layout = m_objective.layout;
    const Served& served = m_objective.served;
    const Index bands = Count(m_objective.bands);
    const auto setLevel = [&](Index level, const Response& total) {
        m_inverse[level] = Invert(total.gain + std::abs(total.gain - gradient[level]) + total.bend);
    };
    Response bs;
    for (Index b = 0; b < bands; ++b)
    {
        for (Index k = 0; k < Count(served.dl); ++k)
        {
            const Index share = layout.Share(b, served.dl[k]);
            const Response own = GetResponse(b, k, served.dl[k]);
            const double x = point.x[share];
            const double both = own.gain + std::abs(own.gain - x * gradient[share]);
            m_inverse[share] = x * x * Invert(both + own.bend);
            m_inverse[layout.Guard(b, served.dl[k])] = 2 * Invert(both);
            bs = {bs.gain + own.gain, bs.bend + own.bend};
        }
    }
    setLevel(layout.BsLevel(), bs);
    for (Index l = 0; l < Count(served.ul); ++l)
    {
        Response total;
        for (Index b = 0; b < bands; ++b)
        {
            const Response own = GetResponse(b, Count(served.dl) + l, served.ul[l]);
            total = {total.gain + own.gain, total.bend + own.bend};
            if (m_objective.scaled.freeShapes)
            {
                const Index shape = layout.Shape(b, served.ul[l]);
                const double x = point.x[shape];
                m_inverse[shape] =
                    x * x * Invert(own.gain + std::abs(own.gain - x * gradient[shape]) + own.bend);
            }
        }
        setLevel(layout.UlLevel(served.ul[l]), total);
    }
}

void
Metric::UpdateFilters(const Point& point, bool refactor)
{
    // Turning a filter costs its user signal, and costs the beams a new null wherever SI arrives.
    const ScaledProblem& scaled = m_objective.scaled;
    const Served& served = m_objective.served;
    const Index streams = Count(served.dl);
    const Index senders = streams > 0 && scaled.txAntennas > 1 ? Count(served.ul) : 0;
    m_leaks.resize(scaled.bands.size() * senders);
    for (Index b = 0; b < Count(scaled.bands); ++b)
    {
        const BandState& band = m_objective.bands[b];
        for (Index l = 0; l < senders; ++l)
        {
            const Index first = m_objective.layout.Filter(b, served.ul[l]);
            const double square = point.x.segment(first, 2 * scaled.rxAntennas).squaredNorm();
            m_inverse.segment(first, 2 * scaled.rxAntennas)
                .setConstant(
                    0.5 * square *
                    Invert(band.worth[served.ul[l]] + 0.05 * m_objective.worth[served.ul[l]]));
            if (refactor)
            {
                Interrupter::Poll();
                StackedQr& leak = m_leaks[b * senders + l];
                leak.Reset(scaled.rxAntennas, streams);
                leak.Top() = std::sqrt(band.beamformer.GetRigidity(l)) *
                             band.uplink.received.leftCols(streams);
                leak.Factor(scaled.kernels);
            }
        }
    }
}

void
Metric::SetPhaseDiagonal(const Vector& pull)
{
    // A phase pulled by c alone has curvature |c|. Blending in the mean tames the weakest.
    const LineShape shape = m_objective.scaled.shape;
    // The larger part of c plus a share of the smaller is within 8% of |c|, and needs no root.
    const auto re = pull.head(shape.elements).array().abs();
    const auto im = pull.segment(shape.stride, shape.elements).array().abs();
    auto diagonal = m_inverse.head(shape.elements).array();
    diagonal = 0.6 * re.max(im) + 0.4 * (re + im);
    const double blend = TUNING.metric.meanPullShare * diagonal.mean() + 1e-100;
    diagonal = (1 / m_objective.scaled.elements.peakAmplitude) / (diagonal + blend);
}

void
Metric::UpdatePhases(const Vector& gradient, int age)
{
    const ScaledProblem& scaled = m_objective.scaled;
    const Index stride = scaled.shape.stride;
    if (age % TUNING.metric.refreshSteps == 0)
    {
        m_nulls.Find(m_objective, TUNING.metric.minStiffness, TUNING.metric.maxNullRows);
    }
    const bool hadNulls = age > 0 && m_freePull.size() > 0;
    m_nullCount = 2 * m_nulls.GetCount();
    if (m_nullCount == 0)
    {
        m_freePull.resize(0);
        SetPhaseDiagonal(m_objective.pull);
        return;
    }
    m_reflection = m_objective.reflection;
    m_jacobian.resize(stride, m_nullCount);
    const double* tangent = m_objective.tangent.data();
    for (Index i = 0; i < m_nulls.GetCount(); ++i)
    {
        const double* row = m_nulls.GetRow(i).data();
        double* re = &m_jacobian(0, 2 * i);
        double* im = &m_jacobian(0, 2 * i + 1);
        for (Index m = 0; m < stride; ++m)
        {
            re[m] = row[m] * tangent[m] - row[stride + m] * tangent[stride + m];
            im[m] = row[m] * tangent[stride + m] + row[stride + m] * tangent[m];
        }
    }
    // Just off a null its pull swamps the rest, and would make the diagonal far too large.
    if (!hadNulls)
    {
        m_inverse.head(scaled.shape.elements)
            .setConstant(static_cast<double>(scaled.shape.elements) /
                         (m_objective.worth.sum() * static_cast<double>(scaled.bands.size())));
        FactorNulls();
        FindFreePull(gradient);
    }
    SetPhaseDiagonal(m_freePull);
    FactorNulls();
    FindFreePull(gradient);
}

void
Metric::FactorNulls()
{
    const Kernels& kernels = m_objective.scaled.kernels;
    const Index stride = m_jacobian.rows();
    m_scaled.resize(stride, m_nullCount);
    m_gram.setZero(m_nullCount, m_nullCount);
    for (Index i = 0; i < m_nullCount; ++i)
    {
        m_scaled.col(i) = m_jacobian.col(i).cwiseProduct(m_inverse.head(stride));
        for (Index j = 0; j <= i; ++j)
        {
            m_gram(i, j) = kernels.dot(&m_scaled(0, i), &m_jacobian(0, j), stride);
        }
        m_gram(i, i) = m_gram(i, i) * (1 + 1e-13) + 0.5;
    }
    m_factor.compute(m_gram);
}

void
Metric::FindMultipliers(const Vector& vector)
{
    m_multipliers.resize(m_nullCount);
    for (Index i = 0; i < m_nullCount; ++i)
    {
        m_multipliers[i] =
            m_objective.scaled.kernels.dot(&m_scaled(0, i), vector.data(), m_scaled.rows());
    }
    m_multipliers = m_factor.solve(m_multipliers);
}

void
Metric::FindFreePull(const Vector& gradient)
{
    const Kernels& kernels = m_objective.scaled.kernels;
    const Index stride = m_jacobian.rows();
    FindMultipliers(gradient);
    m_settling = m_multipliers;
    m_freePull = m_objective.pull;
    for (Index i = 0; i < m_nulls.GetCount(); ++i)
    {
        const double* row = m_nulls.GetRow(i).data();
        kernels.addScaled(-m_multipliers[2 * i], row, m_freePull.data(), 2 * stride);
        kernels.addScaled(-m_multipliers[2 * i + 1], row + stride, m_freePull.data(), stride);
        kernels.addScaled(m_multipliers[2 * i + 1], row, m_freePull.data() + stride, stride);
    }
}

void
Metric::RemoveNulls(Vector& gradient) const
{
    for (Index i = 0; m_stiff && i < m_nullCount; ++i)
    {
        m_objective.scaled.kernels.addScaled(-m_settling[i],
                                             &m_jacobian(0, i),
                                             gradient.data(),
                                             m_jacobian.rows());
    }
}

void
Metric::MoveNulls(Vector& x)
{
    m_multipliers = m_factor.solve(m_multipliers);
    for (Index i = 0; i < m_nullCount; ++i)
    {
        m_objective.scaled.kernels.addScaled(m_multipliers[i],
                                             &m_scaled(0, i),
                                             x.data(),
                                             m_scaled.rows());
    }
}

void
Metric::Steer(Vector& direction)
{
    if (!m_stiff)
    {
        return;
    }
    const Kernels& kernels = m_objective.scaled.kernels;
    for (Index i = 0; i < m_nullCount; ++i)
    {
        m_multipliers[i] =
            m_settling[i] / 2 - kernels.dot(&m_jacobian(0, i), direction.data(), m_jacobian.rows());
    }
    MoveNulls(direction);
}

void
Metric::Bend(const Vector& origin, Vector& x)
{
    if (!m_stiff)
    {
        return;
    }
    const ScaledProblem& scaled = m_objective.scaled;
    const auto dot = scaled.kernels.dot;
    const Index stride = scaled.shape.stride;
    m_aim.resize(m_nullCount);
    for (Index i = 0; i < m_nullCount; ++i)
    {
        m_aim[i] = dot(&m_jacobian(0, i), x.data(), stride) -
                   dot(&m_jacobian(0, i), origin.data(), stride);
    }
    for (int pass = 0; pass < TUNING.metric.bendingPasses; ++pass)
    {
        scaled.Reflect(x, m_change, m_tangent);
        scaled.kernels.addScaled(-1, m_reflection.data(), m_change.data(), 2 * stride);
        const double* re = m_change.data();
        const double* im = re + stride;
        for (Index i = 0; i < m_nulls.GetCount(); ++i)
        {
            const double* row = m_nulls.GetRow(i).data();
            m_multipliers[2 * i] =
                m_aim[2 * i] - dot(row, re, stride) + dot(row + stride, im, stride);
            m_multipliers[2 * i + 1] =
                m_aim[2 * i + 1] - dot(row, im, stride) - dot(row + stride, re, stride);
        }
        MoveNulls(x);
    }
}

void
Metric::Apply(Vector& vector)
{
    const ScaledProblem& scaled = m_objective.scaled;
    if (m_nullCount > 0)
    {
        // Woodbury's identity.
        FindMultipliers(vector);
        for (Index i = 0; i < m_nullCount; ++i)
        {
            scaled.kernels.addScaled(-m_multipliers[i],
                                     &m_jacobian(0, i),
                                     vector.data(),
                                     m_jacobian.rows());
        }
    }
    const Index senders = Count(m_objective.served.ul);
    for (Index i = 0; i < Count(m_leaks); ++i)
    {
        const Index first =
            m_objective.layout.Filter(i / senders, m_objective.served.ul[i % senders]);
        Eigen::Map<Eigen::VectorXcd> filter(reinterpret_cast<Complex*>(&vector[first]),
                                            scaled.rxAntennas);
        const auto basis = m_leaks[i].Top();
        m_filter = -filter.adjoint();
        m_overlap.resize(1, basis.cols());
        Multiply(scaled.kernels, m_filter, basis, PRODUCT, m_overlap);
        Multiply(scaled.kernels, basis, m_overlap, ADD_BY_ADJOINT, filter);
    }
    vector.array() *= m_inverse.array();
}

} // namespace ns3::irsfd::internal::fast
