// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-sounding.h"

#include "irs-fd-draws.h"

#include "ns3/simulator.h"

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;

/// One link of all sub-bands. `pick` gives a sub-band's part.
template <typename Pick>
Measurement
Gather(const BandMatrices& bands, const Pick& pick)
{
    Measurement link;
    for (size_t band = 0; band < bands.size(); ++band)
    {
        const Eigen::MatrixXcd part = pick(bands[band]);
        link.values.resize(part.size(), static_cast<Index>(bands.size()));
        std::copy_n(part.data(), part.size(), link.values.col(static_cast<Index>(band)).data());
    }
    return link;
}

/// Takes the soundings of one frame.
class PilotReceiver
{
  public:
    PilotReceiver(IrsFdChannel& channel, uint32_t cell, const SoundingOrder& order)
        : m_channel(channel),
          m_cell(cell),
          m_order(order),
          m_truth(channel.GetMatrices(cell, order.dl, order.ul)),
          m_elements(m_truth.front().gt.rows())
    {
        for (const ChannelMatrices& band : m_truth)
        {
            const auto share = static_cast<double>(m_truth.size() * std::max<Index>(m_elements, 1));
            m_txGain += band.gt.squaredNorm() / share;
            m_rxGain += band.gr.squaredNorm() / share;
        }
    }

    Sounding SoundStation() const
    {
        const Eigen::VectorXcd offsets = GetOffsets(m_order.state);
        Sounding sounding = Begin(
            {Sounder::STATION},
            {Gather(m_truth, [](const auto& band) { return band.gsi; }),
             Gather(m_truth, [&](const auto& band) { return offsets.asDiagonal() * band.gt; }),
             Gather(m_truth, [](const auto& band) { return band.gr; })});
        sounding.state = m_order.state;
        const PilotBudget budget = m_order.budget.value_or(PilotBudget());
        const double heard = GetMeanPower(sounding.links[DIRECT_HOP].values) +
                             static_cast<double>(m_elements) * m_txGain * m_rxGain /
                                 static_cast<double>(m_truth.front().gsi.size());
        AddNoise(sounding,
                 m_order.siError,
                 budget.noiseW / budget.stationPowerW + budget.distortion * heard,
                 {1, m_rxGain, m_txGain});
        return sounding;
    }

    Sounding SoundDlUser(Index k) const
    {
        Sounding sounding =
            Begin({Sounder::DL_USER, m_order.dl[k]},
                  {Gather(m_truth, [k](const auto& band) { return band.hd.row(k); }),
                   Gather(m_truth, [k](const auto& band) { return band.hr.row(k); })});
        AddNoise(sounding, m_order.userError, GetNoiseOverPower(m_order.dl[k]), {1, m_txGain});
        return sounding;
    }

    Sounding SoundUlUser(Index l) const
    {
        // Every reflected path crosses exactly one of gt and fr, so those carry the offsets.
        const Eigen::VectorXcd offsets = GetOffsets(0);
        Sounding sounding =
            Begin({Sounder::UL_USER, m_order.ul[l]},
                  {Gather(m_truth, [l](const auto& band) { return band.fd.col(l); }),
                   Gather(m_truth,
                          [&](const auto& band) { return offsets.cwiseProduct(band.fr.col(l)); })});
        const double noiseOverPower = GetNoiseOverPower(m_order.ul[l]);
        AddNoise(sounding, m_order.userError, noiseOverPower, {1, m_rxGain});
        const auto links = m_channel.GetTerminalsToTerminals({m_order.ul[l]}, m_order.listeners);
        for (size_t k = 0; k < m_order.listeners.size(); ++k)
        {
            Measurement pair{Eigen::MatrixXcd(links.size(), 1)};
            for (size_t band = 0; band < links.size(); ++band)
            {
                pair.values(static_cast<Index>(band)) = links[band](static_cast<Index>(k));
            }
            AddNoise(pair,
                     m_order.userError,
                     noiseOverPower,
                     Derive(~m_order.key, m_order.ul[l], m_order.listeners[k]));
            sounding.atDlUsers[m_order.listeners[k]] = pair.values;
        }
        return sounding;
    }

  private:
    static double GetMeanPower(const Eigen::MatrixXcd& values)
    {
        return values.squaredNorm() / static_cast<double>(values.size());
    }

    Sounding Begin(Sounder sounder, std::vector<Measurement> links) const
    {
        links.resize(m_elements > 0 ? links.size() : 1);
        return {sounder, Simulator::Now(), std::move(links), 0, {}};
    }

    Eigen::VectorXcd GetOffsets(uint32_t state) const
    {
        Eigen::VectorXcd offsets(m_elements);
        Index first = 0;
        for (const auto& surface : m_channel.GetSurfaces(m_cell))
        {
            offsets.segment(first, surface->GetNElements()) = surface->GetOffsets(state);
            first += surface->GetNElements();
        }
        return offsets;
    }

    double GetNoiseOverPower(uint32_t terminal) const
    {
        return m_order.budget
                   ? m_order.budget->noiseW / m_order.budget->terminalPowersW.at(terminal)
                   : 0;
    }

    /// A hop to or from an element is seen through the other hop, whose gain is in `seenThrough`.
    void AddNoise(Sounding& sounding,
                  double ratio,
                  double noiseOverPower,
                  std::array<double, 3> seenThrough) const
    {
        for (size_t place = 0; place < sounding.links.size(); ++place)
        {
            // A hop that nothing sees carries nothing either, so its error does not matter.
            AddNoise(sounding.links[place],
                     ratio,
                     seenThrough[place] > 0 ? noiseOverPower / seenThrough[place] : 0,
                     Derive(m_order.key, sounding.sounder.role, sounding.sounder.terminal, place));
        }
    }

    void AddNoise(Measurement& link, double ratio, double noiseOverPower, uint64_t key) const
    {
        // Under orthogonal patterns every path is measured by all of a sounder's symbols.
        const double symbols = m_order.pilotSymbols * static_cast<double>(m_elements + 1) /
                               static_cast<double>(m_truth.size());
        link.noiseVariance =
            m_order.budget ? noiseOverPower / symbols : ratio * GetMeanPower(link.values);
        if (link.noiseVariance > 0)
        {
            link.values += std::sqrt(link.noiseVariance) *
                           DrawComplexNormals(key, link.values.rows(), link.values.cols());
        }
    }

    IrsFdChannel& m_channel;
    uint32_t m_cell;
    const SoundingOrder& m_order;
    BandMatrices m_truth;
    Index m_elements;
    double m_txGain{0}; ///< Between an element and all transmit antennas
    double m_rxGain{0}; ///< Likewise
};

} // namespace

std::vector<Sounding>
TakeSoundings(IrsFdChannel& channel, uint32_t cell, const SoundingOrder& order)
{
    const PilotReceiver receiver(channel, cell, order);
    std::vector<Sounding> soundings;
    if (order.station)
    {
        soundings.push_back(receiver.SoundStation());
    }
    for (size_t k = 0; k < order.dl.size(); ++k)
    {
        soundings.push_back(receiver.SoundDlUser(static_cast<Index>(k)));
    }
    for (size_t l = 0; l < order.ul.size(); ++l)
    {
        soundings.push_back(receiver.SoundUlUser(static_cast<Index>(l)));
    }
    return soundings;
}

HeardSi
Correlate(HeardSi truth, double symbols, uint64_t key)
{
    truth.disturbanceW /= symbols;
    for (size_t band = 0; band < truth.leaks.size(); ++band)
    {
        Eigen::MatrixXcd& leak = truth.leaks[band];
        leak += std::sqrt(truth.disturbanceW) *
                DrawComplexNormals(Derive(key, band), leak.rows(), leak.cols());
    }
    return truth;
}

} // namespace ns3::irsfd::internal
