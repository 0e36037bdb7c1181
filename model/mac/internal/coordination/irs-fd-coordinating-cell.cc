// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-coordinating-cell.h"

#include "../../../optimizer/detail/irs-fd-prices.h"

#include <set>

namespace ns3::irsfd::internal
{

using Eigen::Index;

namespace
{

/// The neighbours' terminals of one direction, and the cells that have some of the other.
struct Counterparts
{
    Counterparts(const std::vector<CoordinatingCell::Peer>& peers,
                 const std::vector<const BackhaulMessage*>& late,
                 Direction direction)
    {
        const bool down = direction == Direction::DOWNLINK;
        std::set<uint32_t> named;
        std::set<uint32_t> stations;
        for (const CoordinatingCell::Peer& peer : peers)
        {
            named.insert(peer.terminals[direction].begin(), peer.terminals[direction].end());
            if (!(down ? peer.terminals.ul : peer.terminals.dl).empty())
            {
                stations.insert(peer.cell);
            }
        }
        for (const BackhaulMessage* message : late)
        {
            const CoordinationReport& report = down ? message->receiving : message->sending;
            for (const auto& [terminal, values] : report.terminals)
            {
                named.insert(terminal);
            }
            if (!report.beams.empty())
            {
                stations.insert(message->from);
            }
        }
        terminals.assign(named.begin(), named.end());
        cells.assign(stations.begin(), stations.end());
    }

    std::vector<std::pair<uint32_t, Index>> CountAntennas(const IrsFdChannel& channel,
                                                          Index Dimensions::* array) const
    {
        std::vector<std::pair<uint32_t, Index>> counts;
        counts.reserve(cells.size());
        for (const uint32_t cell : cells)
        {
            counts.emplace_back(cell, channel.GetDimensions(cell).*array);
        }
        return counts;
    }

    std::vector<uint32_t> terminals;
    std::vector<uint32_t> cells;
};

template <typename SomeUser>
Eigen::VectorXd
GetErrors(const std::vector<SomeUser>& users)
{
    Eigen::VectorXd errors(users.size());
    for (Index n = 0; n < errors.size(); ++n)
    {
        errors[n] = users[n].channelError;
    }
    return errors;
}

/// What the reports say of some terminals. One that a report does not name gets its mean.
Eigen::VectorXd
SumEffects(const std::vector<WeightedReport>& reports,
           const std::vector<uint32_t>& terminals,
           Index band)
{
    Eigen::VectorXd sums = Eigen::VectorXd::Zero(static_cast<Index>(terminals.size()));
    for (const WeightedReport& weighted : reports)
    {
        const ByTerminal& effects = weighted.report->effects;
        double mean = 0;
        for (const auto& [terminal, values] : effects)
        {
            mean += values[band] / static_cast<double>(effects.size());
        }
        for (Index n = 0; n < sums.size(); ++n)
        {
            const auto found = effects.find(terminals[n]);
            sums[n] += weighted.share * (found == effects.end() ? mean : found->second[band]);
        }
    }
    return sums;
}

/// Each column that is not zero, as a row.
Eigen::MatrixXcd
GetStreams(const Eigen::MatrixXcd& emission)
{
    Eigen::MatrixXcd rows(emission.cols(), emission.rows());
    Index count = 0;
    for (Index column = 0; column < emission.cols(); ++column)
    {
        if (emission.col(column).squaredNorm() > 0)
        {
            rows.row(count++) = emission.col(column).transpose();
        }
    }
    return rows.topRows(count);
}

} // namespace

CoordinatingCell::CoordinatingCell(const CellView& view,
                                   const Proposal& proposal,
                                   std::vector<Peer> peers,
                                   const std::vector<const BackhaulMessage*>& late)
    : m_view(view),
      m_terminals(proposal.GetTerminals()),
      m_peers(std::move(peers)),
      m_problem(proposal.problem),
      m_commanded(m_problem.fixedReflection.value_or(view.commanded))
{
    for (User& user : m_problem.dlUsers)
    {
        user.weight *= proposal.weightUnit;
    }
    for (User& user : m_problem.ulUsers)
    {
        user.weight *= proposal.weightUnit;
    }
    if (!m_terminals.dl.empty())
    {
        MeasureSendingSide(late);
    }
    MeasureReceivingSide(late);
}

void
CoordinatingCell::MeasureSendingSide(const std::vector<const BackhaulMessage*>& late)
{
    const Counterparts others(m_peers, late, Direction::DOWNLINK);
    Problem links = m_view.csi->EstimateInterCell({others.terminals, {}, others.cells, {}});
    std::vector<InterCellCsi::Band> bands;
    bands.reserve(links.bands.size());
    for (ChannelMatrices& band : links.bands)
    {
        bands.push_back({std::move(band.hd), std::move(band.hr), std::move(band.gt)});
    }
    m_sending = InterCellCsi(others.terminals,
                             others.CountAntennas(*m_view.channel, &Dimensions::rxAntennas),
                             std::move(bands),
                             GetErrors(links.dlUsers));
}

void
CoordinatingCell::MeasureReceivingSide(const std::vector<const BackhaulMessage*>& late)
{
    Counterparts others(m_peers, late, Direction::UPLINK);
    if (m_terminals.ul.empty())
    {
        others.cells.clear();
    }
    if (others.terminals.empty() && others.cells.empty())
    {
        return;
    }
    const Problem links =
        m_view.csi->EstimateInterCell({m_terminals.dl, others.terminals, {}, others.cells});
    for (const uint32_t terminal : others.terminals)
    {
        m_senders.emplace(terminal, m_senders.size());
    }
    BandLinks pairs;
    std::vector<InterCellCsi::Band> bands;
    for (const ChannelMatrices& band : links.bands)
    {
        pairs.push_back(band.q);
        bands.push_back({band.fd.transpose(), band.fr.transpose(), band.gr.transpose()});
    }
    m_crossGains = m_view.format->GetTerminalGains(pairs);
    if (!m_terminals.ul.empty())
    {
        m_receiving = InterCellCsi(others.terminals,
                                   others.CountAntennas(*m_view.channel, &Dimensions::txAntennas),
                                   std::move(bands),
                                   GetErrors(links.ulUsers));
    }
}

const Problem&
CoordinatingCell::Pose(const std::vector<std::pair<const BackhaulMessage*, double>>& messages,
                       size_t steerable)
{
    std::vector<WeightedReport> senders;
    std::vector<WeightedReport> receivers;
    for (const auto& [message, share] : messages)
    {
        senders.push_back({message->from, &message->sending, share});
        receivers.push_back({message->from, &message->receiving, share});
    }
    m_sending.SetReflection(m_problem, m_commanded);
    m_receiving.SetReflection(m_problem, m_commanded);
    steerable = m_problem.fixedReflection ? 0 : steerable;

    m_problem.surroundings.clear();
    for (Index band = 0; band < static_cast<Index>(m_problem.bands.size()); ++band)
    {
        InterCellCsi::Paths victims = m_sending.Condense(receivers, band, steerable);
        const InterCellCsi::Paths interferers = m_receiving.Condense(senders, band, steerable);
        Eigen::VectorXd heardW = SumEffects(senders, m_terminals.dl, band);
        for (const WeightedReport& weighted : senders)
        {
            for (const auto& [terminal, powersW] : weighted.report->terminals)
            {
                if (const auto column = m_senders.find(terminal); column != m_senders.end())
                {
                    const double powerW = m_view.format->Spread(powersW, band);
                    heardW += (weighted.share * powerW) * m_crossGains[band].col(column->second);
                }
            }
        }
        m_problem.surroundings.push_back({std::move(victims.direct),
                                          std::move(victims.bySurface),
                                          interferers.direct.transpose(),
                                          interferers.bySurface.transpose(),
                                          std::move(heardW),
                                          SumEffects(receivers, m_terminals.ul, band)});
    }
    return m_problem;
}

std::vector<BackhaulMessage>
CoordinatingCell::Announce(const Solution& solution)
{
    const Allocation& allocation = solution.allocation;
    m_commanded = allocation.reflection;
    m_sending.SetReflection(m_problem, m_commanded);
    m_receiving.SetReflection(m_problem, m_commanded);

    const auto bands = static_cast<Index>(m_problem.bands.size());
    std::vector<Prices> prices = FindPrices(m_problem, solution);
    Eigen::MatrixXd dlPrices(bands, m_terminals.dl.size());
    std::vector<Eigen::MatrixXcd> streams;
    std::vector<Eigen::MatrixXcd> filters;
    for (Index band = 0; band < bands; ++band)
    {
        dlPrices.row(band) = prices[band].dl.transpose();
        streams.push_back(
            GetStreams(WithTxNoise(allocation.precoders[band], m_problem.transceiver.txNoise)));
        filters.push_back(std::move(prices[band].filters));
    }
    BackhaulMessage common{m_view.cell, {}, {}};
    for (Index k = 0; k < dlPrices.cols(); ++k)
    {
        if (dlPrices.col(k).sum() > 0)
        {
            common.receiving.terminals[m_terminals.dl[k]] = dlPrices.col(k);
        }
    }
    for (Index l = 0; l < allocation.ulPowersW.size(); ++l)
    {
        for (Index band = 0; allocation.ulPowersW[l] > 0 && band < bands; ++band)
        {
            common.sending.terminals.try_emplace(m_terminals.ul[l], bands).first->second[band] =
                allocation.GetUlPowersW(band)[l];
        }
    }
    const BandLinks crossingStreams = m_view.format->GetCrossingStreams(streams);
    const BandLinks crossingFilters = m_view.format->GetCrossingFilters(filters);

    std::vector<BackhaulMessage> messages;
    for (const Peer& peer : m_peers)
    {
        BackhaulMessage& message = messages.emplace_back(common);
        for (size_t n = 0; n < peer.terminals.ul.size() && !common.receiving.terminals.empty(); ++n)
        {
            const Index sender = m_senders.at(peer.terminals.ul[n]);
            Eigen::VectorXd own(bands);
            for (Index band = 0; band < bands; ++band)
            {
                own[band] = prices[band].dl.dot(m_crossGains[band].col(sender));
            }
            message.receiving.effects[peer.terminals.ul[n]] =
                Eigen::VectorXd::NullaryExpr(bands, [&](Index band) {
                    return m_view.format->Spread(own, band);
                });
        }
        m_sending.Describe(streams, crossingStreams, peer.cell, peer.terminals.dl, message.sending);
        m_receiving.Describe(filters,
                             crossingFilters,
                             peer.cell,
                             peer.terminals.ul,
                             message.receiving);
    }
    return messages;
}

} // namespace ns3::irsfd::internal
