// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-path-loss.h"

#include "../../simulator/detail/irs-fd-background.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

uint64_t
GetPairKey(const Site& a, const Site& b)
{
    return uint64_t{std::min(a.index, b.index)} << 32 | std::max(a.index, b.index);
}

LossEnd
ToEnd(const Site& site)
{
    return {site.mobility, [&site] { return site.GetName(); }};
}

} // namespace

PathLoss::PathLoss(const std::deque<Site>& sites)
    : m_sites(sites)
{
}

PathLoss::~PathLoss()
{
    CancelInBackground(this);
}

void
PathLoss::Reset(const LossLaws& laws,
                uint64_t seed,
                double wavelengthM,
                double nearFieldRangeM,
                Time period,
                const WrapAround& wrapAround)
{
    const bool sameModels =
        std::equal(laws.begin(), laws.end(), m_laws.begin(), [](const auto& a, const auto& b) {
            return PeekPointer(a.model) == PeekPointer(b.model);
        });
    m_laws = laws;
    m_wrapAround = wrapAround;
    m_nearFieldRangeM = nearFieldRangeM;
    m_gainAtOneMetre = std::pow(wavelengthM / (4 * PI), 2);
    if (!sameModels || m_seed != seed)
    {
        AssignStreams(seed);
        m_sampledAt.clear();
        m_samples.clear();
        CancelInBackground(this);
        m_due = Simulator::Now();
    }
    CheckModels();
    const bool restart = period != m_period || Simulator::Now() >= m_due;
    m_period = period;
    if (std::find(m_random.begin(), m_random.end(), true) == m_random.end())
    {
        return;
    }
    if (restart)
    {
        Tick();
    }
    else
    {
        Sample(true);
    }
}

double
PathLoss::GetGain(const Site& a, const Site& b, double distanceM)
{
    const LinkClass link = Classify(a, b);
    const LossLaw& law = m_laws.at(link);
    if (!law.model)
    {
        return m_gainAtOneMetre * std::pow(std::max(distanceM, 1.0), -law.exponent);
    }
    if (!m_random[link])
    {
        return ToGain(*law.model, ToEnd(a), ToEnd(b), AskDb(link, a, b));
    }
    if (Simulator::Now() >= m_due) // a question may come just before the tick of the same instant
    {
        Tick();
    }
    // A surface may have left the near field since the last tick.
    const auto [sample, isNew] = m_samples.try_emplace(GetPairKey(a, b));
    if (isNew)
    {
        sample->second = AskDb(link, a, b);
    }
    return ToGain(*law.model, ToEnd(a), ToEnd(b), sample->second);
}

double
PathLoss::GetExcessGain(const Site& station, const Site& surface)
{
    if (Classify(station, surface) != SURFACE_LINK)
    {
        return 1;
    }
    const double distanceM = (station.GetPosition() - surface.GetPosition()).norm();
    return GetGain(station, surface, distanceM) * distanceM * distanceM / m_gainAtOneMetre;
}

LinkClass
PathLoss::Classify(const Site& a, const Site& b) const
{
    if (a.role == b.role)
    {
        return a.role == TERMINAL ? TERMINAL_LINK
                                  : (a.role == BASE_STATION ? INTER_CELL_LINK : LINK_CLASSES);
    }
    if (a.role == TERMINAL || b.role == TERMINAL)
    {
        return a.role == SURFACE || b.role == SURFACE ? SURFACE_LINK : DIRECT_LINK;
    }
    const bool far =
        a.number != b.number || (m_laws[SURFACE_LINK].model &&
                                 (a.GetPosition() - b.GetPosition()).norm() > m_nearFieldRangeM);
    return far ? SURFACE_LINK : LINK_CLASSES;
}

double
PathLoss::AskDb(LinkClass link, const Site& a, const Site& b)
{
    const PropagationLossModel& model = *m_laws.at(link).model;
    m_needs.at(link).CheckPlaces(ToEnd(a), ToEnd(b)); // They may have moved since Reset()

    // One answer serves both directions. Models that tell the ends apart take the BS first.
    const bool inOrder = std::pair(a.role, a.index) < std::pair(b.role, b.index);
    const Site& first = inOrder ? a : b;
    const Site& second = inOrder ? b : a;
    if (m_wrapAround.IsOn())
    {
        const Eigen::Vector3d path = first.GetPosition() - second.GetPosition();
        const Eigen::Vector3d shortest = m_wrapAround.Shorten(path);
        if (shortest != path)
        {
            Ptr<MobilityModel>& copy = m_copies[first.index];
            if (!copy)
            {
                // Models with shadowing remember a link by its nodes.
                copy = CreateObject<ConstantPositionMobilityModel>();
                CreateObject<Node>()->AggregateObject(copy);
            }
            copy->SetPosition(FromEigen(second.GetPosition() + shortest));
            return model.CalcRxPower(0, copy, second.mobility);
        }
    }
    return model.CalcRxPower(0, first.mobility, second.mobility);
}

void
PathLoss::CheckModels()
{
    for (int link = 0; link < LINK_CLASSES; ++link)
    {
        if (!m_laws[link].model)
        {
            continue;
        }
        const ModelNeeds& needs = m_needs[link] = ModelNeeds(m_laws[link].model);
        needs.CheckFullDuplex();
        if (m_wrapAround.IsOn())
        {
            needs.CheckWrapAround();
        }
        for (size_t b = 0; needs.AreAny() && b < m_sites.size(); ++b)
        {
            for (size_t a = 0; a < b; ++a)
            {
                if (Classify(m_sites[a], m_sites[b]) != link)
                {
                    continue;
                }
                if ((m_sites[a].role == TERMINAL) == (m_sites[b].role == TERMINAL))
                {
                    needs.CheckLikeEnds(ToEnd(m_sites[a]), ToEnd(m_sites[b]));
                }
                needs.Check(ToEnd(m_sites[a]), ToEnd(m_sites[b]));
            }
        }
    }
}

void
PathLoss::AssignStreams(uint64_t seed)
{
    m_seed = seed;
    for (int link = 0; link < LINK_CLASSES; ++link)
    {
        // Somewhere in [2^61, 2^62), far from any stream that a script assigns.
        const uint64_t stream = Derive(seed, LOSS_STREAMS, link) >> 3 | uint64_t{1} << 61;
        const Ptr<PropagationLossModel>& model = m_laws[link].model;
        m_random[link] = model && model->AssignStreams(static_cast<int64_t>(stream)) > 0;
        m_timeVarying[link] = model && IsTimeVarying(model);
    }
}

void
PathLoss::Sample(bool arrivalsOnly)
{
    std::vector<Eigen::Vector3d> positions = m_sampledAt;
    positions.resize(m_sites.size(), Eigen::Vector3d::Zero());
    std::vector<bool> moved(m_sites.size());
    for (const Site& b : m_sites)
    {
        const bool isNew = b.index >= m_sampledAt.size();
        if (isNew || !arrivalsOnly || b.IsArriving())
        {
            positions[b.index] = b.GetPosition();
            moved[b.index] = isNew || positions[b.index] != m_sampledAt[b.index];
        }
        for (uint32_t earlier = 0; earlier < b.index; ++earlier)
        {
            const Site& a = m_sites[earlier];
            const LinkClass link = Classify(a, b);
            if (m_random[link] &&
                (moved[a.index] || moved[b.index] || (m_timeVarying[link] && !arrivalsOnly)))
            {
                m_samples[GetPairKey(a, b)] = AskDb(link, a, b);
            }
        }
    }
    m_sampledAt = std::move(positions);
}

void
PathLoss::Tick()
{
    Sample(false);
    m_due = Simulator::Now() + m_period;
    ScheduleInBackground(this, m_period, [this] { Tick(); });
}

} // namespace ns3::irsfd::internal
