// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-far-field.h"

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;

constexpr size_t MAX_LINK_BYTES = size_t{256} << 20;

/// Set each entry of a column to exp(2 pi j turns(row)), many at a time.
template <typename Turns>
void
FillPhasors(std::complex<float>* column, Index rows, const Turns& turns)
{
    for (Index start = 0; start < rows; start += RAYS)
    {
        const Index count = std::min<Index>(RAYS, rows - start);
        RayTurns batch = RayTurns::Zero();
        for (Index n = 0; n < count; ++n)
        {
            batch[n] = turns(start + n);
        }
        const Rays phasors = FromTurns(batch);
        for (Index n = 0; n < count; ++n)
        {
            column[start + n] = {phasors.re[n], phasors.im[n]};
        }
    }
}

/// @return a direction whose azimuth and polar angle are each uniform over a whole turn
Eigen::Vector3d
DrawDirection(uint64_t key)
{
    const double azimuthRad = 2 * PI * DrawUniform(Derive(key, 0));
    const double polarRad = 2 * PI * DrawUniform(Derive(key, 1));
    return {std::sin(polarRad) * std::cos(azimuthRad),
            std::sin(polarRad) * std::sin(azimuthRad),
            std::cos(polarRad)};
}

uint64_t
GetLinkKey(const Aperture& rows, const Aperture& columns)
{
    return Derive(rows.site->key, columns.site->key);
}

double
DrawCommonTurns(uint64_t linkKey)
{
    return DrawUniform(Derive(linkKey, DIRECTION, 2));
}

Eigen::MatrixXcf
DrawPlaneWave(const Aperture& rows, const Aperture& columns, double wavelengthM)
{
    const uint64_t key = GetLinkKey(rows, columns);
    const Eigen::Vector3d rowWave = DrawDirection(Derive(key, DIRECTION, 0)) / wavelengthM;
    const Eigen::Vector3d columnWave = DrawDirection(Derive(key, DIRECTION, 1)) / wavelengthM;
    Eigen::MatrixXcf wave(rows.GetSize(), columns.GetSize());
    for (Index column = 0; column < wave.cols(); ++column)
    {
        const double turns = DrawCommonTurns(key) + columnWave.dot(columns.inGroup.col(column));
        FillPhasors(wave.col(column).data(), wave.rows(), [&](Index row) {
            return turns + rowWave.dot(rows.inGroup.col(row));
        });
    }
    return wave;
}

Rays
GetMotion(const Pose& a, const Pose& b)
{
    return a.aperture->site->GetRays(a.position, a.aged) *
           b.aperture->site->GetRays(b.position, b.aged);
}

} // namespace

FarField::FarField(uint64_t seed,
                   const Spectrum& spectrum,
                   const FadingOptions& options,
                   const WrapAround& wrapAround)
    : m_spectrum(spectrum),
      m_wrapAround(wrapAround),
      m_fromGeometry(options.fromGeometry),
      m_scalar(spectrum.offsetsHz.size())
{
    for (const auto& [factor, spreadS] : options.kinds)
    {
        m_mixtures.push_back({static_cast<float>(std::sqrt(factor / (1 + factor))),
                              static_cast<float>(std::sqrt(1 / (1 + factor))),
                              Scattering(seed, spectrum, spreadS)});
    }
}

const Eigen::MatrixXcf&
FarField::Get(const Pose& rows, const Pose& columns, size_t kind)
{
    Link& link = FindLink(*rows.aperture, *columns.aperture);
    return link.values.Get(
        rows.position,
        columns.position,
        rows.aged,
        [&](Eigen::MatrixXcf& value) { Compute(rows, columns, link, m_mixtures.at(kind), value); });
}

const std::vector<std::complex<double>>&
FarField::GetScalar(const Pose& a, const Pose& b, size_t kind)
{
    const Mixture& mixture = m_mixtures.at(kind);
    const bool inOrder = a.aperture->id < b.aperture->id;
    const Pose& low = inOrder ? a : b;
    const Pose& high = inOrder ? b : a;
    const uint64_t key = GetLinkKey(*low.aperture, *high.aperture);
    const Rays rays = Scattering::DrawRays(key) * GetMotion(low, high);
    const double distanceM = m_wrapAround.Shorten(a.position - b.position).norm();
    const std::complex<double> sight = m_fromGeometry
                                           ? Propagate(distanceM, m_spectrum.carrierHz)
                                           : std::polar(1.0, 2 * PI * DrawCommonTurns(key));
    for (size_t band = 0; band < m_scalar.size(); ++band)
    {
        const std::complex<double> scatter(mixture.scatterAmplitude *
                                           mixture.scattering.Sum(rays, band));
        m_scalar[band] = (static_cast<double>(mixture.sightAmplitude) * sight + scatter) *
                         Propagate(distanceM, m_spectrum.offsetsHz[band]);
    }
    return m_scalar;
}

FarField::Link&
FarField::FindLink(const Aperture& rows, const Aperture& columns)
{
    const uint64_t id = uint64_t{rows.id} << 32 | columns.id;
    if (const auto found = m_links.find(id); found != m_links.end())
    {
        return found->second;
    }
    const size_t copies = 1 + 2 * m_spectrum.offsetsHz.size();
    const size_t bytes =
        sizeof(Link) + copies * rows.GetSize() * columns.GetSize() * sizeof(std::complex<float>);
    if (m_linkBytes + bytes > MAX_LINK_BYTES) // links can always be built again
    {
        m_links.clear();
        m_linkBytes = 0;
    }
    m_linkBytes += bytes;
    Link& link = m_links[id];
    if (!m_fromGeometry)
    {
        link.planeWave = DrawPlaneWave(rows, columns, m_spectrum.wavelengthM);
    }
    return link;
}

void
FarField::Compute(const Pose& rows,
                  const Pose& columns,
                  const Link& link,
                  Mixture& mixture,
                  Eigen::MatrixXcf& value)
{
    const Aperture& points = *rows.aperture;
    const Index height = points.GetSize();
    const Index width = columns.aperture->GetSize();
    const auto bands = static_cast<Index>(m_spectrum.offsetsHz.size());
    const Eigen::Vector3d apart = m_wrapAround.Shorten(rows.position - columns.position);
    const Rays motion = GetMotion(rows, columns);
    const uint64_t linkKey = Derive(GetLinkKey(points, *columns.aperture), ENTRY_PHASES);
    value.resize(height, width * bands);
    Eigen::VectorXcf sphericalWave(m_fromGeometry ? height : 0);
    for (Index column = 0; column < width; ++column)
    {
        const uint64_t key = Derive(linkKey, columns.aperture->first + column);
        const Rays rays = Scattering::DrawRays(key) * motion;
        const Eigen::Vector3d toRows = apart - columns.aperture->offsets.col(column);
        for (Index band = 0; band < bands; ++band)
        {
            const double offsetHz = m_spectrum.offsetsHz[band];
            auto entries = value.col(band * width + column);
            mixture.scattering.Sum(key, rays, band, points.first, height, entries.data());
            if (m_fromGeometry)
            {
                // The delay between the centres is common to all rays, and is applied below.
                const double centreTurns = offsetHz / SPEED_OF_LIGHT_MPS * apart.norm();
                const double turnsPerM = (m_spectrum.carrierHz + offsetHz) / SPEED_OF_LIGHT_MPS;
                FillPhasors(sphericalWave.data(), height, [&](Index row) {
                    return centreTurns - turnsPerM * (toRows + points.offsets.col(row)).norm();
                });
            }
            const auto* sight =
                m_fromGeometry ? sphericalWave.data() : link.planeWave.col(column).data();
            // Eigen vectorizes a real factor only on real numbers.
            Eigen::Map<Eigen::VectorXf> parts(reinterpret_cast<float*>(entries.data()), 2 * height);
            parts = mixture.scatterAmplitude * parts +
                    mixture.sightAmplitude *
                        Eigen::Map<const Eigen::VectorXf>(reinterpret_cast<const float*>(sight),
                                                          2 * height);
            if (offsetHz != 0)
            {
                entries *= std::complex<float>(Propagate(apart.norm(), offsetHz));
            }
        }
    }
}

} // namespace ns3::irsfd::internal
