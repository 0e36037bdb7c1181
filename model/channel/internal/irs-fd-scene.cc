// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-scene.h"

#include "ns3/node.h"

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;

/// @return an azimuth that turns with the scene: that of the first cell's arrays
double
GetHeadingRad(const IrsFdChannel& channel)
{
    if (channel.GetNCells() == 0)
    {
        return 0;
    }
    const Vector axis = channel.GetArrays(0)->GetAxis();
    const bool upright = std::hypot(axis.x, axis.y) < 1e-9;
    const Vector heading = upright ? channel.GetArrays(0)->GetSeparation() : axis;
    return std::atan2(heading.y, heading.x);
}

/// Multiply a complex vector by a complex matrix that is held as real 2 x 2 blocks.
void
Multiply(const Eigen::Ref<const Eigen::MatrixXf>& blocks,
         const std::complex<float>* vector,
         Eigen::VectorXcf& product)
{
    Eigen::Map<Eigen::VectorXf>(reinterpret_cast<float*>(product.data()), blocks.rows()).noalias() =
        blocks *
        Eigen::Map<const Eigen::VectorXf>(reinterpret_cast<const float*>(vector), blocks.cols());
}

Scene::Bands
Transpose(Scene::Bands bands)
{
    for (Eigen::MatrixXcd& band : bands)
    {
        band.transposeInPlace();
    }
    return bands;
}

} // namespace

void
Scene::Reset(const IrsFdChannel& channel, const SceneOptions& options)
{
    const Spectrum spectrum(channel.GetFrequencyHz(),
                            channel.GetBandwidthHz(),
                            channel.GetNSubBands());
    const double headingRad = GetHeadingRad(channel);
    const auto reset = [&](Site* site, const Object& owner) {
        site->Reset(owner, options.seed, spectrum.wavelengthM, headingRad);
    };
    AddSites(channel);
    m_bands = spectrum.offsetsHz.size();
    m_cells.clear();
    for (uint32_t cell = 0; cell < channel.GetNCells(); ++cell)
    {
        const auto& surfaces = channel.GetSurfaces(cell);
        reset(m_stations[cell], *channel.GetBaseStation(cell));
        for (size_t n = 0; n < surfaces.size(); ++n)
        {
            reset(m_surfaces[cell][n], *surfaces[n]);
        }
    }
    for (uint32_t terminal = 0; terminal < channel.GetNTerminals(); ++terminal)
    {
        reset(m_terminals[terminal].site, *channel.GetTerminal(terminal));
    }
    m_wrapAround = options.wrapAround;
    FadingOptions fading = options.fading;
    m_standard.reset();
    if (options.scenario.kind != IrsFdGeometricChannel::NO_SCENARIO)
    {
        m_probes = m_probes[0] ? m_probes : StandardLinks::MakeProbes();
        fading.kinds = m_standard
                           .emplace(options.scenario,
                                    m_sites,
                                    options.seed,
                                    spectrum.carrierHz,
                                    m_wrapAround,
                                    m_probes)
                           .GetFadings();
    }
    m_farField = FarField(options.seed, spectrum, fading, m_wrapAround);
    m_pathLoss.Reset(options.losses,
                     options.seed,
                     spectrum.wavelengthM,
                     options.nearFieldRangeM,
                     options.lossUpdatePeriod,
                     m_wrapAround);
    for (uint32_t cell = 0; cell < channel.GetNCells(); ++cell)
    {
        m_cells.emplace_back(*m_stations[cell],
                             *channel.GetArrays(cell),
                             m_surfaces[cell],
                             channel.GetSurfaces(cell),
                             spectrum,
                             m_pathLoss);
    }
}

BandMatrices
Scene::GetMatrices(uint32_t cell, const Terminals& dl, const Terminals& ul, Time age)
{
    CellLayout& layout = m_cells[cell];
    const std::vector<Pose> receivers = Locate(dl, age);
    const std::vector<Pose> senders = Locate(ul, age);
    const auto dlCount = static_cast<Index>(dl.size());
    const auto ulCount = static_cast<Index>(ul.size());
    BandMatrices bands = layout.GetNearField(age);
    layout.AddEchoes(bands, age);
    Bands q = GetBetween(senders, receivers);
    for (size_t band = 0; band < m_bands; ++band)
    {
        bands[band].hd.resize(dlCount, layout.tx.GetSize());
        bands[band].hr.resize(dlCount, layout.elements);
        bands[band].fd.resize(layout.rx.GetSize(), ulCount);
        bands[band].fr.resize(layout.elements, ulCount);
        bands[band].q = std::move(q[band]);
    }

    // Each link fills part of a row of a DL matrix, or part of a column of a UL one.
    using MatrixField = Eigen::MatrixXcd ChannelMatrices::*;
    const auto fill =
        [&](const Aperture& points, Index first, MatrixField dlMatrix, MatrixField ulMatrix) {
            const Pose pose(points, age);
            for (Index k = 0; dlMatrix && k < dlCount; ++k)
            {
                const Link link = GetLink(pose, receivers[k]);
                for (size_t band = 0; band < m_bands; ++band)
                {
                    (bands[band].*dlMatrix).block(k, first, 1, points.GetSize()) =
                        link.GetBand(band).transpose();
                }
            }
            for (Index l = 0; ulMatrix && l < ulCount; ++l)
            {
                const Link link = GetLink(pose, senders[l]);
                for (size_t band = 0; band < m_bands; ++band)
                {
                    (bands[band].*ulMatrix).block(first, l, points.GetSize(), 1) =
                        link.GetBand(band);
                }
            }
        };
    fill(layout.tx, 0, &ChannelMatrices::hd, nullptr);
    fill(layout.rx, 0, nullptr, &ChannelMatrices::fd);
    for (const Aperture& surface : layout.surfaces)
    {
        fill(surface, surface.first, &ChannelMatrices::hr, &ChannelMatrices::fr);
    }
    return bands;
}

double
Scene::GetMeanGain(uint32_t cell, uint32_t terminal)
{
    return GetState(Pose(m_cells[cell].tx, Time()), Pose(m_terminals[terminal], Time())).gain;
}

Eigen::VectorXd
Scene::GetMeanElementGains(uint32_t cell, uint32_t terminal)
{
    CellLayout& layout = m_cells[cell];
    const Eigen::MatrixXcd& hops = layout.GetNearField(Time()).front().gt;
    const Pose user(m_terminals[terminal], Time());
    Eigen::VectorXd gains(layout.elements);
    for (const Aperture& surface : layout.surfaces)
    {
        const double onward = GetState(Pose(surface, Time()), user).gain;
        for (Index m = surface.first; m < surface.first + surface.GetSize(); ++m)
        {
            gains[m] = onward * hops.row(m).squaredNorm() / static_cast<double>(hops.cols());
        }
    }
    return gains;
}

Scene::Bands
Scene::GetBsToTerminals(uint32_t cell, const Terminals& terminals)
{
    return Transpose(GetEffective(m_cells[cell], m_cells[cell].tx, terminals));
}

Scene::Bands
Scene::GetTerminalsToBs(uint32_t cell, const Terminals& terminals)
{
    return GetEffective(m_cells[cell], m_cells[cell].rx, terminals);
}

Scene::Bands
Scene::GetTerminalsToTerminals(const Terminals& from, const Terminals& to)
{
    return GetBetween(Locate(from, Time()), Locate(to, Time()));
}

Scene::Bands
Scene::GetBsToBs(uint32_t from, uint32_t to)
{
    const Pose sender(m_cells[from].tx, Time());
    const Pose receiver(m_cells[to].rx, Time());
    const Link direct = GetLink(receiver, sender);
    Bands bands(m_bands);
    for (size_t band = 0; band < m_bands; ++band)
    {
        bands[band] = direct.GetBand(band).transpose();
    }
    AddReflected(m_cells[from], m_cells[from].tx, {receiver}, bands);
    bands = Transpose(std::move(bands));
    AddReflected(m_cells[to], m_cells[to].rx, {sender}, bands);
    return bands;
}

std::vector<InterCellLinks>
Scene::GetInterCellLinks(uint32_t from, uint32_t to)
{
    const Pose sender(m_cells[from].tx, Time());
    const Pose receiver(m_cells[to].rx, Time());
    std::vector<InterCellLinks> links(m_bands);
    const Link direct = GetLink(receiver, sender);
    for (size_t band = 0; band < m_bands; ++band)
    {
        links[band].direct = direct.GetBand(band);
        links[band].leaving.resize(receiver.aperture->GetSize(), m_cells[from].elements);
        links[band].arriving.resize(m_cells[to].elements, sender.aperture->GetSize());
    }
    for (const Aperture& surface : m_cells[from].surfaces)
    {
        const Link link = GetLink(Pose(surface, Time()), receiver);
        for (size_t band = 0; band < m_bands; ++band)
        {
            links[band].leaving.middleCols(surface.first, surface.GetSize()) =
                link.GetBand(band).transpose();
        }
    }
    for (const Aperture& surface : m_cells[to].surfaces)
    {
        const Link link = GetLink(Pose(surface, Time()), sender);
        for (size_t band = 0; band < m_bands; ++band)
        {
            links[band].arriving.middleRows(surface.first, surface.GetSize()) = link.GetBand(band);
        }
    }
    return links;
}

const CellLayout&
Scene::GetCell(uint32_t cell) const
{
    return m_cells[cell];
}

void
Scene::AddSites(const IrsFdChannel& channel)
{
    m_surfaces.resize(channel.GetNCells());
    for (uint32_t cell = 0; cell < channel.GetNCells(); ++cell)
    {
        if (cell == m_stations.size())
        {
            m_stations.push_back(&AddSite(BASE_STATION, cell));
        }
        while (m_surfaces[cell].size() < channel.GetSurfaces(cell).size())
        {
            m_surfaces[cell].push_back(&AddSite(SURFACE, cell));
        }
    }
    while (m_terminals.size() < channel.GetNTerminals())
    {
        Aperture antenna;
        antenna.site = &AddSite(TERMINAL, m_terminals.size());
        antenna.id = 2 * antenna.site->index;
        antenna.offsets.setZero(3, 1);
        antenna.inGroup.setZero(3, 1);
        m_terminals.push_back(antenna);
    }
}

Site&
Scene::AddSite(Purpose role, uint32_t number)
{
    return m_sites.emplace_back(role, number, m_sites.size());
}

std::vector<Pose>
Scene::Locate(const Terminals& terminals, Time age) const
{
    std::vector<Pose> poses;
    poses.reserve(terminals.size());
    for (const uint32_t terminal : terminals)
    {
        poses.emplace_back(m_terminals[terminal], age);
    }
    return poses;
}

StandardLinks::State
Scene::GetState(const Pose& rows, const Pose& columns)
{
    const Site& a = *rows.aperture->site;
    const Site& b = *columns.aperture->site;
    const Eigen::Vector3d path = m_wrapAround.Shorten(columns.position - rows.position);
    StandardLinks::State state = m_standard
                                     ? m_standard->Get(a, b)
                                     : StandardLinks::State{m_pathLoss.GetGain(a, b, path.norm())};
    if (!state.coSited)
    {
        state.gain *= rows.aperture->GetGain(path) * columns.aperture->GetGain(-path);
    }
    return state;
}

Scene::Link
Scene::GetLink(const Pose& rows, const Pose& columns)
{
    const StandardLinks::State state = GetState(rows, columns);
    return {m_farField.Get(rows, columns, state.condition),
            std::sqrt(state.gain),
            columns.aperture->GetSize()};
}

Scene::Bands
Scene::GetBetween(const std::vector<Pose>& from, const std::vector<Pose>& to)
{
    const auto rows = static_cast<Index>(to.size());
    const auto columns = static_cast<Index>(from.size());
    Bands bands(m_bands, Eigen::MatrixXcd::Zero(rows, columns));
    for (Index column = 0; column < columns; ++column)
    {
        for (Index row = 0; row < rows; ++row)
        {
            const Pose& a = from[column];
            const Pose& b = to[row];
            if (a.aperture == b.aperture)
            {
                continue;
            }
            const StandardLinks::State state = GetState(a, b);
            const double amplitude = std::sqrt(state.gain);
            const auto& fading = m_farField.GetScalar(a, b, state.condition);
            for (size_t band = 0; band < m_bands; ++band)
            {
                bands[band](row, column) = amplitude * fading[band];
            }
        }
    }
    return bands;
}

void
Scene::AddReflected(CellLayout& cell,
                    const Aperture& array,
                    const std::vector<Pose>& ends,
                    Bands& bands)
{
    const std::vector<Eigen::MatrixXf>& cascade = cell.GetCascade(array);
    Eigen::VectorXcf sum(array.GetSize());
    for (const Aperture& surface : cell.surfaces)
    {
        const Pose pose(surface, Time());
        Index first = 0;
        for (const Pose& end : ends)
        {
            const Link link = GetLink(pose, end);
            for (Index column = 0; column < link.fading.cols(); ++column)
            {
                const size_t band = column / link.width;
                Multiply(cascade[band].middleCols(2 * surface.first, 2 * surface.GetSize()),
                         link.fading.col(column).data(),
                         sum);
                bands[band].col(first + column % link.width) +=
                    link.amplitude * sum.cast<std::complex<double>>();
            }
            first += link.width;
        }
    }
}

Scene::Bands
Scene::GetEffective(CellLayout& cell, const Aperture& array, const Terminals& terminals)
{
    const Pose pose(array, Time());
    const std::vector<Pose> ends = Locate(terminals, Time());
    Bands bands(m_bands, Eigen::MatrixXcd::Zero(array.GetSize(), static_cast<Index>(ends.size())));
    for (size_t n = 0; n < ends.size(); ++n)
    {
        const Link link = GetLink(pose, ends[n]);
        for (size_t band = 0; band < m_bands; ++band)
        {
            bands[band].col(static_cast<Index>(n)) = link.GetBand(band);
        }
    }
    AddReflected(cell, array, ends, bands);
    return bands;
}

} // namespace ns3::irsfd::internal
